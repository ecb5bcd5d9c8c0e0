package runner

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/headway-hw/headway/internal/kernel/source"
)

// longestName leaves room for a suffix and an extension on any file system.
const longestName = 48

var (
	unsafeRun = regexp.MustCompile(`[^a-z0-9_]+`)
	// Windows takes these for devices, whatever extension follows.
	device = regexp.MustCompile(`^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// slug returns a name of lower-case ASCII letters, digits, "_" and inner "-".
func slug(text, ifEmpty string) string {
	name := strings.TrimLeft(unsafeRun.ReplaceAllString(strings.ToLower(text), "-"), "-")
	name = cmp.Or(strings.TrimRight(name[:min(len(name), longestName)], "-"), ifEmpty)
	if device.MatchString(name) {
		name += "_"
	}
	return name
}

// stemOf names the files of a property. If the slug loses something of the title, a
// digest follows, so that "reaches a" and "reaches !a" differ from run to run too.
func stemOf(title string) string {
	name := slug(title, "property")
	if name == strings.ReplaceAll(title, " ", "-") {
		return name
	}
	digest := sha256.Sum256([]byte(title))
	return fmt.Sprintf("%s-%x", name, digest[:4])
}

// folderOf names the folder of a design after its file, without the extensions.
func folderOf(path string) string {
	if path == source.Stdin {
		return "stdin"
	}
	name := uncompressed(filepath.Base(path))
	return slug(strings.TrimSuffix(name, filepath.Ext(name)), "design")
}

// folderOfPoint names the folder of a design in Verilog after its spec file and its label. If more
// is lost of that than the marks between plain names and numbers, a digest follows, as in stemOf.
func folderOfPoint(specPath, label string) string {
	name := strings.TrimSuffix(folderOf(specPath), "-headway")
	if label == "" {
		return name
	}
	plain := name + "-" + strings.NewReplacer("=", "-", ", ", "-", "top ", "").Replace(label)
	if name = slug(plain, ""); name == strings.ToLower(plain) {
		return name
	}
	digest := sha256.Sum256([]byte(label))
	return fmt.Sprintf("%s-%x", name, digest[:4])
}

// distinct numbers the repeats in names from 2, and leaves all others as they are.
func distinct(names []string) []string {
	last := map[string]int{} // for each name in use, the last number tried after it
	for _, name := range names {
		last[name] = 0
	}
	unique := make([]string, len(names))
	for i, name := range names {
		unique[i] = name
		for last[name]++; last[name] > 1; last[name]++ {
			unique[i] = fmt.Sprintf("%s-%d", name, last[name])
			if _, used := last[unique[i]]; !used {
				break
			}
		}
	}
	return unique
}
