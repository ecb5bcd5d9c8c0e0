package main

import (
	"bytes"
	"debug/buildinfo"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/headway-hw/headway/designs"
)

const program = "./cmd/headway"

// release holds what all targets share.
type release struct {
	scratch     string
	linkerFlags string
	version     string // without a "v"
	time        time.Time
	page        []byte
	completions map[string][]byte // by shell
	docs        tree
}

var versionForm = regexp.MustCompile(`^v?\d[0-9A-Za-z.+-]*$`)

// newRelease builds the program for this machine, and asks it for its documents.
func newRelease(scratch, version string) (*release, error) {
	r := &release{scratch: scratch, linkerFlags: "-s -w", completions: map[string][]byte{}, docs: tree{}}
	if version != "" {
		if !versionForm.MatchString(version) {
			return nil, fmt.Errorf("%q is not a version such as 1.2.0 or v1.2.0-rc1", version)
		}
		r.linkerFlags += " -X main.release=" + version
	}
	host, err := r.build(runtime.GOOS, runtime.GOARCH)
	if err != nil {
		return nil, err
	}
	if err := r.stamp(host, version); err != nil {
		return nil, err
	}
	r.page, err = output(exec.Command(host, "manual"))
	for _, shell := range []string{"bash", "zsh", "fish"} {
		script, fault := output(exec.Command(host, "completion", shell))
		r.completions[shell], err = script, errors.Join(err, fault)
	}
	return r, errors.Join(err,
		r.docs.add("", os.DirFS("."), "README.md"),
		r.docs.add("", os.DirFS("."), "docs/*"),
		r.docs.add("examples/", designs.Files, "*/*"))
}

// stamp takes the version, unless one is given, and the time from what Go recorded in a binary.
func (r *release) stamp(binary, version string) error {
	info, err := buildinfo.ReadFile(binary)
	if err != nil {
		return err
	}
	if version == "" {
		if version = info.Main.Version; !versionForm.MatchString(version) {
			return errors.New("outside a git checkout the version must be given: make dist VERSION=1.2.0")
		}
	}
	r.version = strings.TrimPrefix(version, "v")
	r.time = time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC) // the earliest that zip can hold
	if epoch := os.Getenv("SOURCE_DATE_EPOCH"); epoch != "" {
		seconds, err := strconv.ParseInt(epoch, 10, 64)
		if err != nil {
			return fmt.Errorf("SOURCE_DATE_EPOCH: %w", err)
		}
		r.time = time.Unix(seconds, 0).UTC()
		return nil
	}
	for _, setting := range info.Settings {
		if setting.Key == "vcs.time" {
			r.time, err = time.Parse(time.RFC3339, setting.Value)
		}
	}
	return err
}

// build returns the path of the binary for a target, which it makes once.
func (r *release) build(system, arch string) (string, error) {
	path := filepath.Join(r.scratch, system+"-"+arch+".exe")
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	_, err := output(goFor(system, arch, "build", "-trimpath", "-buildvcs=auto", "-ldflags", r.linkerFlags, "-o", path, program))
	return path, err
}

// pack adds the files of a target to products.
func (r *release) pack(products tree, target, maintainer string) error {
	system, arch, ok := strings.Cut(target, "/")
	if !ok {
		return errors.New("a target has the form OS/ARCH")
	}
	path, err := r.build(system, arch)
	if err != nil {
		return err
	}
	binary, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	copyright, err := licences(system, arch)
	if err != nil {
		return err
	}
	files := tree{"LICENSE": copyright, "headway.1": r.page}
	maps.Copy(files, r.docs)
	for shell, script := range r.completions {
		files["completions/headway."+shell] = script
	}
	name := fmt.Sprintf("headway-%s-%s-%s", r.version, system, arch)
	if system == "windows" {
		files["headway.exe"] = binary
		products[name+".zip"], err = files.under(name + "/").zip(r.time)
		return err
	}
	files["headway"] = binary
	products[name+".tar.gz"], err = files.under(name+"/").tarGz(r.time, name+"/headway")
	if err == nil && system == "linux" && (arch == "amd64" || arch == "arm64") { // Debian calls these as Go does
		products[fmt.Sprintf("headway_%s_%s.deb", r.debianVersion(), arch)], err = r.deb(arch, maintainer, binary, copyright)
	}
	return err
}

// licences returns Headway's licence, and then those of all that is linked into it.
func licences(system, arch string) ([]byte, error) {
	const format = `{{if .Standard}}Go	{{.Root}}{{else if not .Module.Main}}{{.Module.Path}} {{.Module.Version}}	{{.Module.Dir}}{{end}}`
	list, err := output(goFor(system, arch, "list", "-deps", "-f", format, program))
	if err != nil {
		return nil, err
	}
	text, err := os.ReadFile("LICENSE")
	if err != nil {
		return nil, err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(list)))) {
		module, folder, ok := strings.Cut(strings.TrimSpace(line), "\t")
		if !ok {
			continue
		}
		found := tree{}
		for _, pattern := range []string{"LICEN[CS]E*", "COPYING*", "NOTICE*"} {
			if err := found.add("", os.DirFS(folder), pattern); err != nil {
				return nil, err
			}
		}
		text = fmt.Appendf(text, "\n==== The program includes %s ====\n\n", module)
		for _, name := range slices.Sorted(maps.Keys(found)) {
			text = append(text, found[name]...)
		}
	}
	return text, nil
}

// add copies the files that match pattern, with prefix before their names.
func (t tree) add(prefix string, from fs.FS, pattern string) error {
	names, err := fs.Glob(from, pattern)
	if err != nil {
		return err
	}
	for _, name := range names {
		info, err := fs.Stat(from, name)
		if err == nil && info.IsDir() {
			err = t.add(prefix, from, name+"/*")
		} else if err == nil {
			t[prefix+name], err = fs.ReadFile(from, name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func goFor(system, arch string, args ...string) *exec.Cmd {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+arch, "GOAMD64=v1", "GOARM64=v8.0")
	return cmd
}

func output(cmd *exec.Cmd) ([]byte, error) {
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return out, nil
}
