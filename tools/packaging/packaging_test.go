package main

import (
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// in runs a program in a folder, and returns both its streams.
func in(t *testing.T, folder, name string, args ...string) string {
	t.Helper()
	cmd := exec.Command(name, args...)
	cmd.Dir = folder
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return string(out)
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in:\n%.3000s", part, text)
		}
	}
}

// provesBakery uses nothing but the binary, in an empty folder.
func provesBakery(t *testing.T, headway string) {
	t.Helper()
	folder := t.TempDir()
	in(t, folder, headway, "examples", "ex")
	contains(t, in(t, folder, headway, "check", "ex/bakery/bakery.headway.toml"), "finishes: proved (21 nodes, 23 arcs")
}

func TestDebianPackage(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the package's binary runs on Linux only")
	}
	dpkg, tar, sum := testtool.Need(t, "dpkg-deb"), testtool.Need(t, "tar"), testtool.Need(t, "sha256sum")
	t.Chdir("../..")
	out := t.TempDir()
	if err := dist(io.Discard, out, []string{"linux/" + runtime.GOARCH}, "v1.2.3-rc1", defaultMaintainer); err != nil {
		t.Fatal(err)
	}
	deb, archive := "headway_1.2.3~rc1_"+runtime.GOARCH+".deb", "headway-1.2.3-rc1-linux-"+runtime.GOARCH
	contains(t, in(t, out, sum, "-c", "SHA256SUMS"), deb, archive)
	contains(t, in(t, out, dpkg, "--field", deb), "Package: headway\nVersion: 1.2.3~rc1\n")
	contains(t, in(t, out, dpkg, "--contents", deb), "man1/headway.1.gz", "completions/headway\n", "/_headway\n", "/headway.fish\n")
	in(t, out, dpkg, "--extract", deb, "root")
	headway := filepath.Join(out, "root/usr/bin/headway")
	provesBakery(t, headway)

	doc := filepath.Join(out, "root/usr/share/doc/headway")
	contains(t, in(t, doc, "cat", "copyright"), "The Headway authors", "includes github.com/urfave/cli/v2", "includes Go")
	link := filepath.Join(out, "suprove")
	if err := os.Symlink(headway, link); err != nil {
		t.Fatal(err)
	}
	contains(t, in(t, doc, link, "examples/pacer/pacer.aig"), "\n0\n")

	in(t, out, tar, "xf", archive+".tar.gz")
	contains(t, in(t, out, filepath.Join(out, archive, "headway"), "--version"), "headway version v1.2.3-rc1\n")
}

// TestInstallFromClone sees the last commit, and so notices a file that was never added.
func TestInstallFromClone(t *testing.T) {
	git := testtool.Need(t, "git")
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(filepath.Join(root, ".git")); err != nil {
		t.Skip("the source is not a git checkout")
	}
	folder := t.TempDir()
	clone := filepath.Join(folder, "clone")
	in(t, folder, git, "clone", "--quiet", "--depth=1", "file://"+filepath.ToSlash(root), clone)
	commit := in(t, clone, git, "rev-parse", "HEAD")[:12]
	tag := strings.TrimSpace(in(t, clone, git, "tag", "--points-at", "HEAD"))
	t.Setenv("GOBIN", folder)
	t.Setenv("CGO_ENABLED", "0") // with -trimpath, this shares compiled packages with the release
	in(t, clone, "go", "install", "-trimpath", "-buildvcs=true", program)
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	headway := filepath.Join(folder, "headway")
	provesBakery(t, headway)
	version := strings.TrimSpace(strings.TrimPrefix(in(t, folder, headway, "--version"), "headway version"))
	if !strings.HasSuffix(version, commit) && (version == "" || !strings.Contains(tag, version)) {
		t.Errorf("the version %q names neither the commit %s nor its tag", version, commit)
	}
}

func TestArchivesRepeat(t *testing.T) {
	files := tree{"a/b/c": []byte("odd"), "a/d": nil, "e": {1}, "f/g": {2}, "h": {3}}
	r := release{version: "1", time: time.Unix(1e9, 0).UTC(), docs: files}
	for name, pack := range map[string]func() ([]byte, error){
		"tar": func() ([]byte, error) { return files.tarGz(r.time, "e") },
		"zip": func() ([]byte, error) { return files.zip(r.time) },
		"deb": func() ([]byte, error) { return r.deb("amd64", defaultMaintainer, nil, nil) },
	} {
		first, _ := pack()
		for range 10 {
			if again, err := pack(); err != nil || !bytes.Equal(first, again) {
				t.Fatalf("%s differs from run to run: %v", name, err)
			}
		}
	}
}
