package kernel_test

import (
	"go/build"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/headway-hw/headway/"

// The list is of what may be imported, so that it also keeps out what is yet to be written.
var allowed = []string{
	module + "internal/kernel", module + "netlist", module + "aiger", module + "btor2", module + "sat",
	"github.com/ulikunitz/xz", "github.com/agnivade/levenshtein",
}

// strangers returns all that the packages import, however indirectly, and that is neither
// allowed nor in the standard library.
func strangers(t *testing.T, packages ...string) (found []string) {
	t.Helper()
	for i := 0; i < len(packages); i++ {
		path := packages[i]
		isAllowed := slices.ContainsFunc(allowed, func(a string) bool { return path == a || strings.HasPrefix(path, a+"/") })
		if host, _, _ := strings.Cut(path, "/"); !isAllowed && strings.Contains(host, ".") {
			found = append(found, path)
		}
		folder, ours := strings.CutPrefix(path, module)
		if !ours {
			continue
		}
		everySystem := build.Default
		everySystem.UseAllFiles = true
		p, err := everySystem.ImportDir(filepath.Join("../..", folder), 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, imported := range p.Imports {
			if !slices.Contains(packages, imported) {
				packages = append(packages, imported)
			}
		}
	}
	return found
}

func TestTheKernelImportsNothingThatSearchesOrReports(t *testing.T) {
	var packages []string
	err := filepath.WalkDir(".", func(path string, entry os.DirEntry, err error) error {
		if name := module + filepath.ToSlash(filepath.Join("internal/kernel", filepath.Dir(path))); strings.HasSuffix(entry.Name(), ".go") {
			packages = append(packages, name)
		}
		return err
	})
	if err != nil || !slices.Contains(packages, module+"internal/kernel/cert") {
		t.Fatalf("the walk found %q: %v", packages, err)
	}
	if found := strangers(t, slices.Compact(packages)...); found != nil {
		t.Errorf("the kernel depends on %q", found)
	}
}

func TestTheWalkFindsWhatMustStayOut(t *testing.T) {
	found := strangers(t, module+"cmd/headway")
	for _, want := range strings.Fields("/bmc /abstract /wfo /internal/engine /internal/rank /internal/term /internal/structure " +
		"/internal/prove /internal/run/runner /internal/output/result /internal/front/spec /go-toml/") {
		if !slices.ContainsFunc(found, func(path string) bool { return strings.Contains(path, want) }) {
			t.Errorf("%s would pass", want)
		}
	}
}
