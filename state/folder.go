package state

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"time"

	bolt "go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"
)

const (
	fileName      = "state.db"
	formatVersion = 1

	// lockPatience covers the moment that the system may take to let go for a node that was killed.
	lockPatience  = 500 * time.Millisecond
	closePatience = time.Second
)

var (
	metaBucket, recordsBucket = []byte("meta"), []byte("records")
	versionKey, sealKey       = []byte("version"), []byte("seal")
)

// Folder is the Store of `--state`: one bbolt file, which only one node at a time can open.
type Folder struct {
	db      *bolt.DB
	records Records // until they are loaded
}

// refusal is an error that is not one of damage.
type refusal struct{ error }

// Open makes the folder and its store if there are none. It writes nothing to a store that it finds.
func Open(dir string) (*Folder, error) {
	path := filepath.Join(dir, fileName)
	_, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		err = create(path)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot keep the state in %s: %w", dir, err)
	}
	f := &Folder{}
	err = f.open(path)
	_, refused := errors.AsType[refusal](err)
	_, barred := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil:
		return f, nil
	case errors.Is(err, bolterrors.ErrTimeout):
		return nil, fmt.Errorf("another node is using the state in %s", dir)
	case refused || barred:
		return nil, fmt.Errorf("cannot use the state in %s: %w", dir, err)
	}
	return nil, fmt.Errorf("the state in %s is damaged, and has been left as it is: %w; "+
		"restore it from a copy, or move it away to start with no memory", path, err)
}

// create makes the store under another name, so that a crash cannot leave half of one.
func create(path string) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	draft := path + "." + rand.Text()[:8] + ".new"
	defer os.Remove(draft)
	db, err := bolt.Open(draft, 0o600, nil)
	if err != nil {
		return err
	}
	if err := errors.Join(db.Update(initialize), db.Close()); err != nil {
		return err
	}
	// Unlike a rename, a link cannot replace the store of a node that was quicker. Not every file system has links.
	if err = os.Link(draft, path); err != nil && !errors.Is(err, fs.ErrExist) {
		if err := os.Rename(draft, path); err != nil {
			return err
		}
	}
	return errors.Join(syncFolder(dir), syncFolder(filepath.Dir(dir)))
}

func initialize(tx *bolt.Tx) error {
	meta, err := tx.CreateBucket(metaBucket)
	if err != nil {
		return err
	}
	_, err = tx.CreateBucket(recordsBucket)
	return errors.Join(err, meta.Put(versionKey, []byte(strconv.Itoa(formatVersion))), meta.Put(sealKey, new(seal)[:]))
}

func syncFolder(dir string) error {
	folder, err := os.Open(dir)
	if err != nil || runtime.GOOS == "windows" { // where that cannot be done, the file system's own order must do
		_ = folder.Close()
		return nil
	}
	return errors.Join(folder.Sync(), folder.Close())
}

// guard turns what bbolt does with a damaged file, a panic or a fault, into an error.
func guard(use func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if problem := recover(); problem != nil {
			err = fmt.Errorf("%v", problem)
		}
	}()
	return use()
}

// open looks at all of the file before it opens it for writing.
func (f *Folder) open(path string) error {
	return guard(func() (err error) {
		if err = f.inspect(path); err == nil {
			f.db, err = bolt.Open(path, 0o600, &bolt.Options{Timeout: lockPatience})
		}
		if err != nil {
			return err
		}
		if err = f.db.View(f.read); err != nil { // again, as another node may have come and gone
			_ = f.db.Close()
		}
		return err
	})
}

func (f *Folder) inspect(path string) error {
	if info, err := os.Stat(path); err == nil && info.Size() == 0 {
		return errors.New("the file is empty")
	}
	db, err := bolt.Open(path, 0o600, &bolt.Options{ReadOnly: true, Timeout: lockPatience})
	if err != nil {
		return err
	}
	defer db.Close()
	file, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := checkPages(file); err != nil {
		return err
	}
	return db.View(func(tx *bolt.Tx) error {
		err := f.read(tx)
		if err != nil {
			return err
		}
		for fault := range tx.Check() {
			if err == nil {
				err = fault
			}
		}
		return err
	})
}

func (f *Folder) read(tx *bolt.Tx) error {
	meta, records := tx.Bucket(metaBucket), tx.Bucket(recordsBucket)
	if meta == nil {
		return errors.New("it is no store of bdinode's")
	}
	switch version, err := strconv.Atoi(string(meta.Get(versionKey))); {
	case err == nil && version > formatVersion:
		return refusal{fmt.Errorf("it has format %d, from a later version of bdinode; this one knows format %d", version, formatVersion)}
	case version != formatVersion || records == nil:
		return errors.New("its format cannot be told")
	}
	var sum seal
	f.records = Records{}
	err := records.ForEach(func(key, value []byte) error {
		sum.toggle(key, value)
		f.records[string(key)] = bytes.Clone(value)
		return nil
	})
	if err == nil && !bytes.Equal(sum[:], meta.Get(sealKey)) {
		return errors.New("its records do not match their checksum")
	}
	return err
}

// Load returns the records as they were at Open.
func (f *Folder) Load() (Records, error) {
	records := f.records
	f.records = nil
	return records, nil
}

// Commit implements Store.
func (f *Folder) Commit(changes Records) error {
	return guard(func() error { return f.db.Update(func(tx *bolt.Tx) error { return write(tx, changes) }) })
}

func write(tx *bolt.Tx, changes Records) error {
	meta, records := tx.Bucket(metaBucket), tx.Bucket(recordsBucket)
	var sum seal
	copy(sum[:], meta.Get(sealKey))
	// In any other order, the time that bbolt takes for a large commit grows with its square.
	for _, name := range slices.Sorted(maps.Keys(changes)) {
		key, value := []byte(name), changes[name]
		if old := records.Get(key); old != nil {
			sum.toggle(key, old)
		}
		var err error
		if value == nil {
			err = records.Delete(key)
		} else {
			sum.toggle(key, value)
			err = records.Put(key, value)
		}
		if err != nil {
			return err
		}
	}
	return meta.Put(sealKey, sum[:])
}

// Close lets another node have the folder. It does not wait long for a commit that is stuck.
func (f *Folder) Close() error {
	closed := make(chan error, 1)
	go func() { closed <- f.db.Close() }()
	select {
	case err := <-closed:
		return err
	case <-time.After(closePatience):
		return errors.New("the disk does not answer")
	}
}
