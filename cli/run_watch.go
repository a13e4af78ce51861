package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/bdinode/bdinode/internal/source"
)

// saveQuiet is how long the files must stay as they are before they are read, as an editor saves in several steps.
const saveQuiet = 200 * time.Millisecond

// fileWatcher tells of saves. It watches folders and not files, as many editors
// save by putting a new file in the old one's place, and a link can be pointed elsewhere.
type fileWatcher struct {
	saves   chan struct{}
	folders *fsnotify.Watcher
	warn    func(string)
	ended   chan struct{}

	mutex sync.Mutex
	files map[string]os.FileInfo // as last seen; nil for one that was missing
}

func newFileWatcher(warn func(string)) (*fileWatcher, error) {
	folders, err := fsnotify.NewWatcher()
	if err != nil {
		return nil, fmt.Errorf("cannot watch the files: %w", err)
	}
	w := &fileWatcher{saves: make(chan struct{}, 1), folders: folders, warn: warn, ended: make(chan struct{}), files: map[string]os.FileInfo{}}
	go w.run()
	return w, nil
}

// readFile follows each file that a load tries to read, so that one that is missing or faulty is watched too.
func (w *fileWatcher) readFile(path string) ([]byte, error) {
	w.follow(path)
	return source.ReadFile(nil, path)
}

func (w *fileWatcher) follow(path string) {
	path, _ = filepath.Abs(path) // it fails only where no relative path can be read
	w.mutex.Lock()
	defer w.mutex.Unlock()
	paths := []string{path}
	if target, err := filepath.EvalSymlinks(path); err == nil && target != path {
		paths = append(paths, target)
	}
	for _, each := range paths {
		if err := w.folders.Add(filepath.Dir(each)); err != nil {
			w.warn(fmt.Sprintf("cannot watch %s: %v", each, err))
		}
		w.files[each], _ = os.Stat(each)
	}
}

func (w *fileWatcher) run() {
	defer close(w.ended)
	var quiet <-chan time.Time
	for {
		select {
		case event, open := <-w.folders.Events:
			if !open {
				return
			}
			if w.concerns(event) {
				quiet = time.After(saveQuiet)
			}
		case lost := <-w.folders.Errors:
			if lost != nil {
				w.warn("a save may have been missed: " + lost.Error())
			}
			quiet = time.After(saveQuiet)
		case <-quiet:
			select {
			case w.saves <- struct{}{}:
			default:
			}
		}
	}
}

// concerns reports whether the event is of one of the files, or has made a path lead to another file.
func (w *fileWatcher) concerns(event fsnotify.Event) (concerned bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if _, followed := w.files[event.Name]; followed || !event.Has(fsnotify.Create) {
		return followed
	}
	for path, was := range w.files {
		if is, err := os.Stat(path); err == nil && (was == nil || !os.SameFile(was, is)) {
			w.files[path], concerned = is, true
		}
	}
	return concerned
}

func (w *fileWatcher) close() {
	_ = w.folders.Close()
	<-w.ended
}
