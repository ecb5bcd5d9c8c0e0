package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func put(text string, result error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, result)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantOnly fails unless path holds text and is alone in its folder.
func wantOnly(t *testing.T, path, text string) {
	t.Helper()
	got, err := os.ReadFile(path)
	check(t, err)
	entries, err := os.ReadDir(filepath.Dir(path))
	check(t, err)
	if string(got) != text || len(entries) != 1 {
		t.Errorf("got %.20q among %v, want %q alone", got, entries, text)
	}
}

func TestWritesWholeOrNotAtAll(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new", "folder", "file")
	check(t, Write(path, put("first", nil)))
	errBroken := errors.New("broken")
	for _, target := range []string{path, path + "2"} {
		err := Write(target, put(strings.Repeat("x", 1<<20), errBroken))
		if !errors.Is(err, errBroken) || !strings.Contains(err.Error(), target) {
			t.Errorf("got %v", err)
		}
		wantOnly(t, path, "first")
	}
	check(t, Write(path, put("second", nil)))
	wantOnly(t, path, "second")
}

func TestKeepsLinksAndPermissions(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("needs links and permission bits")
	}
	path, link := filepath.Join(t.TempDir(), "file"), filepath.Join(t.TempDir(), "link")
	check(t, os.WriteFile(path, nil, 0o600))
	check(t, os.Symlink(path, link))
	check(t, Write(link, put("new", nil)))
	wantOnly(t, path, "new")
	info, err := os.Stat(path)
	check(t, err)
	if info.Mode().Perm() != 0o600 {
		t.Errorf("the mode is %v", info.Mode())
	}
}

func TestRefusesWhatCannotBeAFile(t *testing.T) {
	folder := t.TempDir()
	file := filepath.Join(folder, "file")
	check(t, Write(file, put("kept", nil)))
	for _, path := range []string{folder, filepath.Join(file, "below"), filepath.Join(folder, "new") + "/"} {
		if err := Write(path, put("x", nil)); err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") {
			t.Errorf("%s: got %v", path, err)
		}
		wantOnly(t, file, "kept")
	}
}
