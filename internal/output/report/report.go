package report

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"errors"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/headway-hw/headway/internal/output/atomicfile"
	"github.com/headway-hw/headway/internal/output/explain"
	"github.com/headway-hw/headway/internal/output/result"
)

const indexFile = "index.html"

var (
	//go:embed assets/*.html
	templateFiles embed.FS
	//go:embed assets/style.css
	style string
	//go:embed assets/script.js
	script string
)

var templates = sync.OnceValue(func() *template.Template {
	digest := sha256.Sum256([]byte(script))
	policy := "default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-" +
		base64.StdEncoding.EncodeToString(digest[:]) + "'"
	return template.Must(template.New("").Funcs(template.FuncMap{
		"style":     func() template.CSS { return template.CSS(style) },
		"script":    func() template.JS { return template.JS(script) },
		"policy":    func() string { return policy },
		"prose":     prose,
		"count":     explain.Count,
		"duration":  explain.Duration,
		"caveat":    explain.Caveat,
		"assertion": explain.Assertion,
		"assumed":   explain.Assumptions,
		"needs":     explain.Needs,
		"stuck":     explain.Stuck,
		"try":       explain.Try,
		"explored":  explain.Explored,
		"unsettled": func() string { return explain.Unsettled },
	}).ParseFS(templateFiles, "assets/*.html"))
})

// WriteDesign writes the page of d at d.Report, which must lie in a folder of its
// own within out. Beside it goes graph-N.dot for the Nth property, if that has a
// graph. Calls for different designs may run at the same time.
func WriteDesign(out string, d *result.Design) error {
	folder := path.Dir(d.Report)
	if !isLocal(d.Report) || folder == "." {
		return fmt.Errorf("the report of %s must lie in a folder within %s, not at %q", d.Path, out, d.Report)
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	root, err := os.OpenRoot(out)
	if err != nil {
		return err
	}
	defer root.Close()

	page := newDesignPage(d)
	for _, s := range page.Sections {
		name := path.Join(folder, dotFile(s.Number))
		if s.graph != nil {
			err = atomicfile.WriteInside(out, name, func(w io.Writer) error { return s.graph.writeDot(w, s.Name) })
		} else if err = root.Remove(name); errors.Is(err, fs.ErrNotExist) {
			err = nil // An earlier run left no graph that this one outdates.
		}
		if err != nil {
			return err
		}
	}
	return atomicfile.WriteInside(out, d.Report, func(w io.Writer) error {
		return templates().ExecuteTemplate(w, "design", page)
	})
}

// IsPage reports whether r begins as the pages of this and of earlier versions do.
func IsPage(r io.Reader) bool {
	start, _ := io.ReadAll(io.LimitReader(r, 32<<10)) // what cannot be read is no page
	return bytes.Contains(start, []byte(" · Headway</title>"))
}

// isLocal reports whether name stays within the folder that it is relative to,
// on any system and in a browser.
func isLocal(name string) bool {
	return filepath.IsLocal(name) && !strings.Contains(name, `\`)
}
