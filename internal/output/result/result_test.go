package result

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/headway-hw/headway/internal/kernel/cert"
)

// Users' scripts read these names, so none of them may change.
const promised = `{"format":1,"designs":[{"path":"a.aig","error":"e","properties":[{
"name":"n","verdict":"proved","engine":"rank","seconds":0.004,"claim":"c","assumptions":["a"],
"nodes":21,"arcs":23,"terms":["loc"],"measures":["runs"],
"ranking":[{"node":{"loc":"0"},"descriptor":[4,"a < b",11,"7",1,0]}],"graph":[[0,0]],
"reason":"r","cycle":[{"node":{"loc":"1"},"measures":{"runs":"may increase"}}],"advice":["x"]}]}]}`

func TestPromisedFieldsSurviveARoundTrip(t *testing.T) {
	var run Run
	if err := json.Unmarshal([]byte(promised), &run); err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	encoder := json.NewEncoder(&got)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(run); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(strings.ReplaceAll(promised, "\n", "")+"\n", got.String()); diff != "" {
		t.Error(diff)
	}
	if text := run.Designs[0].Properties[0].Ranking[0].Descriptor.String(); text != "(4, a < b, 11, 7, 1, 0)" {
		t.Errorf("the descriptor reads %s", text)
	}
}

func TestDescriptorHoldsOnlyNumbersAndNames(t *testing.T) {
	for _, entry := range []string{`1.5`, `""`, `null`, `true`, `[1]`, `{}`, `99999999999999999999`} {
		var d cert.Descriptor
		if err := json.Unmarshal([]byte("["+entry+"]"), &d); err == nil {
			t.Errorf("%s was read as %v", entry, d)
		}
	}
}
