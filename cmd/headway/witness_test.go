package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/kernel/claim"
	"github.com/headway-hw/headway/internal/kernel/design"
)

func TestWriteWitnessCircuit(t *testing.T) {
	const designPath, designText = "d.model.aag", "aag 1 0 1 0 0 1\n2 2\n2\nl0 a\n"
	own, flag := claim.Of(claim.Builtin, "b0"), claim.Of(claim.Always, "!a")
	for _, c := range []struct {
		claim      claim.Claim
		path, says string
		files      []string
	}{
		{own, "w.aig", "certifaiger d.model.aag w.aig check.aig", []string{"w.aig"}},
		{flag, "w x.aag", "certifaiger 'w x.model.aag' 'w x.aag' check.aig", []string{"w x.aag", "w x.model.aag"}},
		{own, "w.txt", "must end in .aig or .aag", nil},
		{own, designPath, "the witness circuit would replace the design", nil},
		{flag, "d.aag", "the model would replace the design", nil},
	} {
		t.Run(c.path, func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.WriteFile(designPath, []byte(designText), 0o600); err != nil {
				t.Fatal(err)
			}
			d, err := design.Load(designPath, "")
			if err != nil {
				t.Fatal(err)
			}
			ranking := []cert.Rank{{Node: cert.Node{"a": "0"}, Descriptor: cert.Descriptor{{Number: 1}, {}}}}
			proof, err := cert.Bind(d, &cert.Certificate{Claim: c.claim, Ranking: ranking})
			if err != nil {
				t.Fatal(err)
			}
			var out strings.Builder
			if err := writeWitnessCircuit(c.path, proof, &out); err != nil {
				out.WriteString(err.Error())
			}
			if !strings.Contains(out.String(), c.says) {
				t.Errorf("%q lacks %q", &out, c.says)
			}
			files, _ := filepath.Glob("*")
			if diff := cmp.Diff(append([]string{designPath}, c.files...), files); diff != "" {
				t.Errorf("files (-want +got):\n%s", diff)
			}
			for _, path := range files {
				data, _ := os.ReadFile(path)
				if !strings.HasPrefix(string(data), filepath.Ext(path)[1:]+" ") || path == designPath && string(data) != designText {
					t.Errorf("%s holds %q", path, data)
				}
			}
		})
	}
}
