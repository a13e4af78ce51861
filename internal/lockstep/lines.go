package lockstep

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// MaxLineBytes is the longest line that is taken, with its ending.
const MaxLineBytes = 64 << 20

var errLineTooLong = fmt.Errorf("a line may have at most %d MiB", MaxLineBytes>>20)

// readLine returns the next line, which is good until the next call, or io.EOF.
// A line past the limit is skipped whole, so that it gets exactly one reply.
func readLine(in *bufio.Reader) ([]byte, error) {
	line, err := in.ReadSlice('\n')
	size := len(line)
	if errors.Is(err, bufio.ErrBufferFull) {
		line = bytes.Clone(line)
	}
	for errors.Is(err, bufio.ErrBufferFull) {
		var more []byte
		more, err = in.ReadSlice('\n')
		if size += len(more); size <= MaxLineBytes {
			line = append(line, more...)
		}
	}
	switch {
	case err != nil && (size == 0 || !errors.Is(err, io.EOF)):
		return nil, err
	case size > MaxLineBytes:
		return nil, errLineTooLong
	}
	return bytes.TrimPrefix(line, []byte("\uFEFF")), nil
}
