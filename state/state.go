// Package state keeps what must outlast a crash: memory, the calls in flight,
// and the cleanup that plans owe. docs/state.md has the format, which every
// later version must be able to read.
//
// It is part of the engine, and no API: see package node.
package state

import (
	"maps"
	"sync"
)

// Records are values by key. In a commit, a nil value deletes.
type Records map[string][]byte

// Store holds records. Only one goroutine at a time calls it.
type Store interface {
	Load() (Records, error)

	// Commit makes all of the changes or none, and returns once they would outlast a power cut.
	Commit(changes Records) error
}

// Volatile is a Store in memory, for a simulation. Its zero value is empty.
type Volatile struct {
	mutex   sync.Mutex
	records Records
}

// Load returns a copy of the records.
func (v *Volatile) Load() (Records, error) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	return maps.Clone(v.records), nil
}

// Commit never fails.
func (v *Volatile) Commit(changes Records) error {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if v.records == nil {
		v.records = Records{}
	}
	for key, value := range changes {
		if v.records[key] = value; value == nil {
			delete(v.records, key)
		}
	}
	return nil
}
