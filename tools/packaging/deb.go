package main

import (
	"crypto/md5"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

const controlFile = `Package: headway
Version: %s
Architecture: %s
Maintainer: %s
Installed-Size: %d
Suggests: yosys, gtkwave
Section: electronics
Priority: optional
Description: prover of progress for hardware designs
 Headway proves that a hardware design makes progress, and says why: it finds
 a ranking function in the designer's own signal names. Where the design can
 hang, it shows the hang as a waveform.
`

// debianVersion sorts before the release that a version such as 1.2.0-rc1 leads to.
func (r *release) debianVersion() string { return strings.ReplaceAll(r.version, "-", "~") }

// deb returns a package in the format of deb(5): an ar archive of three members.
func (r *release) deb(arch, maintainer string, binary, copyright []byte) ([]byte, error) {
	files := r.docs.under("usr/share/doc/headway/")
	maps.Copy(files, tree{
		"usr/bin/headway":                                  binary,
		"usr/share/doc/headway/copyright":                  copyright,
		"usr/share/man/man1/headway.1.gz":                  gzipped(r.page),
		"usr/share/bash-completion/completions/headway":    r.completions["bash"],
		"usr/share/zsh/vendor-completions/_headway":        r.completions["zsh"],
		"usr/share/fish/vendor_completions.d/headway.fish": r.completions["fish"],
	})
	var sums []byte
	kibibytes := 0
	for _, name := range slices.Sorted(maps.Keys(files)) {
		sums = fmt.Appendf(sums, "%x  %s\n", md5.Sum(files[name]), name)
		kibibytes += (len(files[name]) + 1023) / 1024
	}
	about := tree{"control": fmt.Appendf(nil, controlFile, r.debianVersion(), arch, maintainer, kibibytes), "md5sums": sums}
	control, controlErr := about.under("./").tarGz(r.time, "")
	data, dataErr := files.under("./").tarGz(r.time, "./usr/bin/headway")

	archive := []byte("!<arch>\n")
	member := func(name string, content []byte) {
		archive = fmt.Appendf(archive, "%-16s%-12d%-6d%-6d%-8s%-10d`\n%s", name, r.time.Unix(), 0, 0, "100644", len(content), content)
		if len(content)%2 == 1 {
			archive = append(archive, '\n')
		}
	}
	member("debian-binary", []byte("2.0\n"))
	member("control.tar.gz", control)
	member("data.tar.gz", data)
	return archive, errors.Join(controlErr, dataErr)
}
