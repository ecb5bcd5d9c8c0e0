package designs_test

import (
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"strings"
	"testing"

	"github.com/headway-hw/headway/designs"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

func TestEachDesignIsEmbeddedWithItsTwin(t *testing.T) {
	folders, err := designs.Files.ReadDir(".")
	if err != nil {
		t.Fatal(err)
	}
	for _, folder := range folders {
		name := folder.Name()
		if name == "yosys" {
			continue
		}
		for _, suffix := range []string{
			".sv", ".aig", ".btor2", ".headway.toml", "_broken.aig", "_broken.btor2", "_broken.headway.toml",
		} {
			if _, err := fs.Stat(designs.Files, path.Join(name, name+suffix)); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestTheManualListsEachDesign(t *testing.T) {
	page := string(read(t, os.DirFS("../docs"), "examples.md"))
	specs, err := fs.Glob(designs.Files, "*/*_broken.headway.toml")
	if err != nil {
		t.Fatal(err)
	}
	for _, spec := range specs {
		if name := path.Dir(spec); !strings.Contains(page, "\n| `"+name+"` |") {
			t.Errorf("docs/examples.md has no row for %s", name)
		}
	}
	if rows := strings.Count(page, "\n| `"); rows != len(specs) {
		t.Errorf("docs/examples.md has %d rows for %d designs", rows, len(specs))
	}
}

// One version of Yosys always writes the same bytes, so every result on the
// committed files holds for the sources too.
func TestCommittedFilesMatchTheirSources(t *testing.T) {
	yosys, maker := testtool.Need(t, "yosys"), testtool.Need(t, "make")
	version, err := exec.Command(yosys, "-V").Output()
	if err != nil {
		t.Fatal(err)
	}
	version = bytes.TrimSpace(version)
	if !bytes.Contains(read(t, designs.Files, "bakery/bakery.aig"), version) && os.Getenv("CI") == "" {
		t.Skipf("skipped: the committed files were not made by %s", version)
	}

	out := t.TempDir()
	if log, err := exec.Command(maker, "-C", "..", "-j2", "designs", "OUT="+out).CombinedOutput(); err != nil {
		t.Fatalf("make designs: %v\n%s", err, log)
	}
	committed, remade := os.DirFS("."), os.DirFS(out)
	err = fs.WalkDir(committed, ".", func(name string, _ fs.DirEntry, err error) error {
		generated := strings.HasSuffix(name, ".aig") || strings.HasSuffix(name, ".aag") || strings.HasSuffix(name, ".btor2")
		if generated && !bytes.Equal(read(t, committed, name), read(t, remade, name)) {
			t.Errorf("%s is not what %s makes of its source: run make designs", name, version)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, files fs.FS, name string) []byte {
	t.Helper()
	data, err := fs.ReadFile(files, name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}
