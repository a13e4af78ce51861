package journal

import (
	"encoding/binary"
	"io"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/codec"
)

const MaxBacklog = maxBacklog

// Disk stands between a writer and its folder. It returns how much of a write goes through, and may take its time.
type Disk func(size int) (int, error)

// Create is Create with the disk in the way.
func (d Disk) Create(options Options) (*Writer, error) {
	return create(options, diskFolder{folder(options.Path), d}, io.NopCloser(nil))
}

type diskFolder struct {
	folder
	disk Disk
}

type diskFile struct {
	segmentFile
	disk Disk
}

func (f diskFolder) create(name string) (segmentFile, error) {
	file, err := f.folder.create(name)
	return diskFile{file, f.disk}, err
}

func (f diskFile) Write(data []byte) (int, error) {
	n, err := f.disk(len(data))
	_, _ = f.segmentFile.Write(data[:n])
	return n, err
}

// Reader opens segments from memory, and loads each source only once for all of them.
type Reader struct{ loaded map[string]*Agent }

func (r *Reader) Open(segments ...[]byte) (*Journal, error) {
	m := &memory{segments: map[string][]byte{}}
	for i, data := range segments {
		m.segments[segmentName(uint64(i+1))] = data
	}
	names, _ := m.list()
	j, err := open(m, names)
	if err == nil {
		if r.loaded == nil || len(r.loaded) > 100 {
			r.loaded = map[string]*Agent{}
		}
		j.agents.loaded = r.loaded
	}
	return j, err
}

const Magic = magic

// Bodies splits a sound segment into the bodies of its records, with the offset at which each ends.
func Bodies(data []byte) (bodies [][]byte, ends []int) {
	for at := len(magic); at < len(data); {
		end := at + frameSize + int(binary.LittleEndian.Uint32(data[at:]))
		bodies, ends, at = append(bodies, data[at+frameSize:end]), append(ends, end), end
	}
	return bodies, ends
}

// Seal makes a segment of any bodies, with checksums that fit.
func Seal(bodies [][]byte) []byte {
	data := []byte(magic)
	for _, body := range bodies {
		length := binary.LittleEndian.AppendUint32(nil, uint32(len(body)))
		data = binary.LittleEndian.AppendUint32(append(data, length...), checksum(length))
		data = append(binary.LittleEndian.AppendUint32(data, checksum(body)), body...)
	}
	return data
}

// CreateTurning is Create with a new segment every few cycles.
func CreateTurning(cycles uint64) func(Options) (*Writer, error) {
	return func(options Options) (*Writer, error) {
		options.segmentCycles = cycles
		return Create(options)
	}
}

// Rewrite reads all of a segment, and writes it as this program would. Of the
// checkpoint it renews only the version, as restoring one moves the core's counters on.
func Rewrite(s *Segment) ([]byte, error) {
	r, agent, checkpoint, err := s.open()
	if err != nil {
		return nil, err
	}
	_ = r.Close()
	fresh, err := bdi.New(agent.Agent, agent.Options()).Checkpoint(nil)
	if err != nil {
		return nil, err
	}
	data := preamble(&s.Header, string(codec.Encode(nil, sourceOf(agent).describe)), string(fresh[:1])+checkpoint[1:])
	for entry, err := range s.Entries() {
		if err != nil {
			return nil, err
		}
		data = appendRecord(data, entry.kind(), func(c *codec.Codec) { entry.describe(c, agent.Agent) })
	}
	if s.end != nil {
		data = appendRecord(data, kindEnd, s.end.describe)
	}
	return data, nil
}
