package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

// Write makes the file at path, and its folders, from what write writes. After
// an error, which names path, an earlier file is as it was and no new one is left.
//
// An earlier file keeps its permissions, and a symbolic link to it stays a link.
// A device or a pipe cannot be replaced, and is written directly.
func Write(path string, write func(io.Writer) error) error {
	if err := writeTo(path, write); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

// WriteInside is like [Write] for the file name in folder. It fails if a symbolic link leads out.
func WriteInside(folder, name string, write func(io.Writer) error) error {
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	root, err := os.OpenRoot(folder)
	if err != nil {
		return err
	}
	defer root.Close()
	path := filepath.Join(folder, filepath.FromSlash(name))
	if _, err := root.Stat(name); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	return Write(path, write)
}

// From returns the function that writes what r holds.
func From(r io.Reader) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.Copy(w, r)
		return err
	}
}

func writeTo(path string, write func(io.Writer) error) error {
	if _, name := filepath.Split(path); name == "" {
		return errors.New("the path does not end in a file's name")
	}
	old, err := os.Stat(path)
	switch {
	case err != nil:
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		return replace(path, nil, write)
	case old.IsDir():
		return errors.New("it is a folder")
	case !old.Mode().IsRegular():
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return cause(err)
		}
		return fill(file, write)
	}
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	return replace(target, old, write)
}

// replace writes a temporary file and renames it to path. The file that is there
// now is old, which may be nil.
func replace(path string, old fs.FileInfo, write func(io.Writer) error) error {
	// Unlike os.CreateTemp, this leaves the permissions to the umask.
	temp := filepath.Join(filepath.Dir(path), fmt.Sprintf(".headway-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cause(err)
	}
	defer os.Remove(temp) // finds nothing after the rename
	if err := fill(file, write); err != nil {
		return err
	}
	if old != nil {
		if err := os.Chmod(temp, old.Mode().Perm()); err != nil {
			return cause(err)
		}
	}
	return cause(os.Rename(temp, path))
}

// Sweep removes from folder what a killed process was about to write. No other may be writing there.
func Sweep(folder string) {
	entries, _ := os.ReadDir(folder) // no folder, no litter
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, ".headway-") && strings.HasSuffix(name, ".tmp") {
			_ = os.Remove(filepath.Join(folder, name)) // litter does no harm
		}
	}
}

// fill writes and closes file. The buffer keeps its first error, so that one
// which write ignores is still reported.
func fill(file *os.File, write func(io.Writer) error) error {
	defer file.Close()
	buffer := bufio.NewWriterSize(file, 64<<10)
	err := write(buffer)
	if flushErr := buffer.Flush(); flushErr != nil {
		return cause(flushErr)
	}
	if err != nil {
		return err
	}
	return cause(file.Close())
}

// cause drops the temporary file's name from an error of package os.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}
