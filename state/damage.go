package state

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
)

// seal is a checksum of all records that each commit can keep up, as bbolt has none of its own for data.
type seal [sha256.Size]byte

// toggle puts a record in, or takes it out again.
func (s *seal) toggle(key, value []byte) {
	hash := sha256.New()
	hash.Write(binary.AppendUvarint(nil, uint64(len(key))))
	hash.Write(key)
	hash.Write(value)
	subtle.XORBytes(s[:], s[:], hash.Sum(nil))
}

// The layout of a bbolt file, version 2, as far as checkPages needs it.
const (
	pageHeaderSize = 16
	elementSize    = 16

	branchPage, leafPage, freelistPage = 0x01, 0x02, 0x10
	bucketElement                      = 0x01

	metaPageSize, metaRoot, metaFreelist, metaPages, metaCommit, metaChecksum = 8, 16, 32, 40, 48, 56
)

var native = binary.NativeEndian

// pages is a file whose pages are being walked.
type pages struct {
	file []byte
	size uint64
	seen map[uint64]bool
}

// checkPages finds the damage that bbolt would hide or die of. If one of its
// two headers is bad, it goes back a commit without a word; and it follows a
// page that leads to itself for ever. An offset past the end panics, under guard.
func checkPages(file []byte) error {
	p := pages{file: file, size: uint64(native.Uint32(file[pageHeaderSize+metaPageSize:])), seen: map[uint64]bool{}}
	var latest []byte
	for number := range uint64(2) {
		meta, hash := file[number*p.size+pageHeaderSize:], fnv.New64a()
		if _, _ = hash.Write(meta[:metaChecksum]); hash.Sum64() != native.Uint64(meta[metaChecksum:]) {
			return fmt.Errorf("header %d does not match its checksum", number+1)
		}
		if latest == nil || native.Uint64(meta[metaCommit:]) > native.Uint64(latest[metaCommit:]) {
			latest = meta
		}
	}
	length := native.Uint64(latest[metaPages:]) * p.size
	if length > uint64(len(file)) {
		return errors.New("the file is cut off")
	}
	p.file = file[:length:length]
	return errors.Join(p.checkFreelist(native.Uint64(latest[metaFreelist:])), p.walk(native.Uint64(latest[metaRoot:])))
}

func (p *pages) take(number uint64) (page []byte, kind uint16, count int, err error) {
	if number >= uint64(len(p.file))/p.size || p.seen[number] || native.Uint64(p.file[number*p.size:]) != number {
		return nil, 0, 0, fmt.Errorf("page %d is out of place", number)
	}
	p.seen[number], page = true, p.file[number*p.size:]
	length := (1 + uint64(native.Uint32(page[12:]))) * p.size
	if length > uint64(len(page)) {
		return nil, 0, 0, fmt.Errorf("page %d is longer than the file", number)
	}
	return page[:length:length], native.Uint16(page[8:]), int(native.Uint16(page[10:])), nil
}

func (p *pages) checkFreelist(number uint64) error {
	page, kind, count, err := p.take(number)
	if err != nil {
		return err
	}
	const countFollows, idSize = 0xFFFF, 8
	ids, length := page[pageHeaderSize:], uint64(count)
	if count == countFollows {
		ids, length = ids[idSize:], native.Uint64(ids)
	}
	sound := kind == freelistPage && length <= uint64(len(ids)/idSize)
	for i := uint64(0); sound && i < length; i++ {
		free := native.Uint64(ids[i*idSize:])
		sound = free >= 2 && free < uint64(len(p.file))/p.size
	}
	if !sound {
		return errors.New("the list of free pages is not sound")
	}
	return nil
}

func (p *pages) walk(number uint64) error {
	page, kind, count, err := p.take(number)
	if err != nil {
		return err
	}
	if kind == leafPage {
		return p.walkLeaf(page, count)
	}
	if kind != branchPage || count == 0 {
		return fmt.Errorf("page %d is of no known kind", number)
	}
	for i := 0; i < count && err == nil; i++ {
		element := page[pageHeaderSize+i*elementSize:]
		if uint64(native.Uint32(element))+uint64(native.Uint32(element[4:])) > uint64(len(element)) {
			return errOverrun
		}
		err = p.walk(native.Uint64(element[8:]))
	}
	return err
}

var errOverrun = errors.New("a record runs past the end of its page")

func (p *pages) walkLeaf(page []byte, count int) (err error) {
	for i := 0; i < count && err == nil; i++ {
		element := page[pageHeaderSize+i*elementSize:]
		start := uint64(native.Uint32(element[4:])) + uint64(native.Uint32(element[8:]))
		end := start + uint64(native.Uint32(element[12:]))
		if end > uint64(len(element)) || start < elementSize {
			return errOverrun
		}
		if native.Uint32(element)&bucketElement != 0 {
			err = p.walkBucket(element[start:end:end])
		}
	}
	return err
}

// walkBucket takes a bucket's header, which a small one follows with its only page.
func (p *pages) walkBucket(bucket []byte) error {
	const headerSize = 16
	if root := native.Uint64(bucket); root != 0 {
		return p.walk(root)
	}
	page := bucket[headerSize:]
	if native.Uint16(page[8:]) != leafPage {
		return errors.New("a bucket is of no known kind")
	}
	return p.walkLeaf(page, int(native.Uint16(page[10:])))
}
