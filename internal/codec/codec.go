// Package codec writes and reads the binary form of stored data. One function
// describes a type for both directions, so the two cannot drift apart.
//
// Numbers are varints, and lists and text have their length first. The stored
// formats that use it carry the version; no change here may alter the bytes.
package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// Codec writes the values that it is shown, or reads into them.
type Codec struct {
	data    []byte
	reading bool
	depth   int
}

// damage is what a Codec panics with; Decode turns it into an error.
type damage struct{ error }

// Encode appends what describe shows to data.
func Encode(data []byte, describe func(*Codec)) []byte {
	c := Codec{data: data}
	describe(&c)
	return c.data
}

// Decode reads all of data into what describe shows.
func Decode(data []byte, describe func(*Codec)) (err error) {
	defer func() {
		switch problem := recover().(type) {
		case nil:
		case damage:
			err = problem.error
		default:
			panic(problem)
		}
	}()
	c := Codec{data: data, reading: true}
	if describe(&c); len(c.data) > 0 {
		return fmt.Errorf("%d bytes are left over", len(c.data))
	}
	return nil
}

// Reading reports whether the codec reads.
func (c *Codec) Reading() bool { return c.reading }

// Failf ends a Decode with an error.
func (c *Codec) Failf(format string, args ...any) { panic(damage{fmt.Errorf(format, args...)}) }

var errCutShort = errors.New("the data ends too soon")

// Uint writes or reads a number that is not negative.
func Uint[T ~uint8 | ~uint32 | ~uint64](c *Codec, n *T) {
	if !c.reading {
		c.data = binary.AppendUvarint(c.data, uint64(*n))
		return
	}
	read, size := binary.Uvarint(c.data)
	if size <= 0 {
		panic(damage{errCutShort})
	}
	if *n, c.data = T(read), c.data[size:]; uint64(*n) != read {
		c.Failf("the number %d is too large", read)
	}
}

// Int writes or reads a number or a duration.
func Int[T ~int | ~int32 | ~int64](c *Codec, n *T) {
	zigzag := uint64(*n)<<1 ^ uint64(int64(*n)>>63)
	if Uint(c, &zigzag); c.reading {
		*n = T(int64(zigzag>>1) ^ -int64(zigzag&1))
	}
}

// Index writes or reads a position in a list of the given length.
func (c *Codec) Index(i, length int) int {
	if Int(c, &i); i < 0 || i >= length {
		c.Failf("%d is no position among %d", i, length)
	}
	return i
}

// Length writes or reads the length of a list whose items take a byte or more each.
func (c *Codec) Length(length int) int {
	n := uint64(length)
	if Uint(c, &n); c.reading && n > uint64(len(c.data)) {
		panic(damage{errCutShort})
	}
	return int(n)
}

// Bools writes or reads up to 64 booleans as one number.
func (c *Codec) Bools(flags ...*bool) {
	var bits uint64
	for i, flag := range flags {
		if *flag {
			bits |= 1 << i
		}
	}
	if Uint(c, &bits); c.reading {
		for i, flag := range flags {
			*flag = bits&(1<<i) != 0
		}
	}
}

// If writes or reads whether something follows.
func (c *Codec) If(present bool) bool {
	c.Bools(&present)
	return present
}

// Float writes or reads a number bit for bit.
func (c *Codec) Float(f *float64) {
	const size = 8
	if !c.reading {
		c.data = binary.LittleEndian.AppendUint64(c.data, math.Float64bits(*f))
		return
	}
	if len(c.data) < size {
		panic(damage{errCutShort})
	}
	*f, c.data = math.Float64frombits(binary.LittleEndian.Uint64(c.data)), c.data[size:]
}

// Text writes or reads a string, byte for byte.
func Text[T ~string](c *Codec, text *T) {
	length := c.Length(len(*text))
	if c.reading {
		*text, c.data = T(c.data[:length]), c.data[length:]
	} else {
		c.data = append(c.data, *text...)
	}
}

// List writes or reads a list, with item describing each of its items.
func List[T any](c *Codec, list *[]T, item func(*T)) {
	if length := c.Length(len(*list)); c.reading {
		if *list = nil; length > 0 {
			*list = make([]T, length)
		}
	}
	for i := range *list {
		item(&(*list)[i])
	}
}

// Pointer writes or reads whether p is nil, and reports whether what it points to must follow.
func Pointer[T any](c *Codec, p **T) bool {
	present := c.If(*p != nil)
	if c.reading {
		if *p = nil; present {
			*p = new(T)
		}
	}
	return present
}
