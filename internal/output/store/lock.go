package store

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"
)

// lockFile is locked by the process that writes the folder. The system ends the lock with
// the process, so a file that a kill leaves behind means nothing.
const lockFile = ".headway-lock"

// ErrBusy says that another process is writing a result folder.
var ErrBusy = errors.New("another run is writing to this folder; wait for it, or choose another")

// lock returns the lock of folder, which must exist.
func lock(folder string) (*flock.Flock, error) {
	for {
		l := flock.New(filepath.Join(folder, lockFile), flock.SetPermissions(0o666))
		if locked, err := l.TryLock(); err != nil {
			return nil, fmt.Errorf("cannot lock %s: %w", l.Path(), cause(err))
		} else if !locked {
			return nil, fmt.Errorf("%s: %w", folder, ErrBusy)
		}
		// The last writer may have removed the file between its opening and its locking.
		held, err := l.Stat()
		if named, _ := os.Stat(l.Path()); err == nil && os.SameFile(held, named) {
			return l, nil
		}
		if err := errors.Join(err, l.Unlock()); err != nil {
			return nil, err
		}
	}
}

// unlock removes the file too. Windows allows that only once nobody has it open.
func unlock(l *flock.Flock) {
	err := os.Remove(l.Path())
	if _ = l.Unlock(); err != nil { // the lock ends with the process at the latest
		_ = os.Remove(l.Path())
	}
}
