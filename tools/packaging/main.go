// Packaging builds Headway's release files: an archive with a static binary for each
// target, a Debian package for each Linux target, and their checksums.
//
// The same source and Go version give the same bytes. Binaries hold no paths, entries
// are sorted and belong to root, and every time is SOURCE_DATE_EPOCH or else that of
// the commit. It runs in the module's folder, and needs nothing but Go.
package main

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/headway-hw/headway/internal/output/atomicfile"
)

const (
	allTargets = "linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64"
	// Debian's format demands an address, and the project has none.
	defaultMaintainer = "The Headway authors <headway@example.invalid>"
)

func main() {
	app := &cli.App{
		Name:  "packaging",
		Usage: "build the release files",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "out", Value: "dist", Usage: "write to `DIR`"},
			&cli.StringFlag{Name: "targets", Usage: "build for each OS/ARCH in `LIST`", DefaultText: allTargets},
			&cli.StringFlag{Name: "release", Usage: "call the release `VERSION`", DefaultText: "Go's name for the commit"},
			&cli.StringFlag{Name: "maintainer", Usage: "name `CONTACT` in the Debian packages", DefaultText: defaultMaintainer},
		},
		Action: func(c *cli.Context) error {
			targets := strings.Fields(cmp.Or(c.String("targets"), allTargets))
			return dist(c.App.Writer, c.String("out"), targets, c.String("release"), cmp.Or(c.String("maintainer"), defaultMaintainer))
		},
	}
	if err := app.Run(os.Args); err != nil {
		fmt.Fprintln(os.Stderr, "packaging:", err)
		os.Exit(1)
	}
}

// dist writes nothing to out unless every target builds.
func dist(log io.Writer, out string, targets []string, version, maintainer string) error {
	scratch, err := os.MkdirTemp("", "headway-dist")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	r, err := newRelease(scratch, version)
	if err != nil {
		return err
	}
	products := tree{}
	for _, target := range targets {
		fmt.Fprintln(log, "building", target)
		if err := r.pack(products, target, maintainer); err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
	}
	names := slices.Sorted(maps.Keys(products))
	const sums = "SHA256SUMS"
	for _, name := range names {
		products[sums] = fmt.Appendf(products[sums], "%x  %s\n", sha256.Sum256(products[name]), name)
	}
	for _, name := range append(names, sums) {
		if err := atomicfile.Write(filepath.Join(out, name), atomicfile.From(bytes.NewReader(products[name]))); err != nil {
			return err
		}
		fmt.Fprintln(log, "wrote", filepath.Join(out, name))
	}
	return nil
}
