package report

import (
	"flag"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/chromedp/chromedp"

	"github.com/headway-hw/headway/internal/kernel/design"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/prove"
)

var screenshots = flag.String("screenshots", "", "save pictures of the pages of fresh results in this folder")

var jargon = regexp.MustCompile(`(?i)justice|\$[li][0-9]+|\$pending|\b[lif][0-9]+\b`)

// read opens the page of the first property of an example, as an engine decides it now.
func (b tab) read(name, engine string, refine bool) result.Property {
	b.Helper()
	d, err := design.Load(filepath.Join("../../../designs", strings.TrimSuffix(name, "_broken"), name+".aig"), "")
	must(b, err)
	p, options := prove.Builtins(d)[0], prove.Options{Engine: engine}
	p.NoRefine = !refine
	o, err := prove.Property(b.Context(), d, p, options)
	must(b, err)
	r := o.Explain(b.Context(), options)
	r.Command = "headway check " + name + ".aig"
	page := &result.Design{Path: name + ".aig", Report: name + "/" + indexFile, Properties: []result.Property{r}}
	b.open(writeAll(b, result.Run{}, page), page.Report)
	if *screenshots != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.FullScreenshot(100))
		must(b, err)
		must(b, os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o600))
	}
	same(b, "words that the designer never wrote", jargon.FindString(b.texts("main")[0]), "")
	same(b, "the page is no wider than the window", eval[bool](b, "document.documentElement.scrollWidth <= innerWidth"), true)
	return r
}

// onFirstScreen wants all that selector finds to show without scrolling.
func (b tab) onFirstScreen(selector string) {
	b.Helper()
	same(b, selector+" is on the first screen", eval[bool](b, `all("`+selector+`").length > 0 &&
		all("`+selector+`").every(e => e.checkVisibility() && e.getBoundingClientRect().bottom <= innerHeight)`), true)
}

func visitHang(b tab) {
	b.read("dma_engine_broken", "", true)
	b.shows(".badge", "refuted")
	same(b, "the claim", b.texts("dd")[0], "on every fair run, idle holds infinitely often")
	b.onFirstScreen(".waveform .mark, .argument li")
	b.shows("h3", "How it hangs", "In the loop", "What would end it")
	same(b, "the waveform has the state", strings.Contains(strings.Join(b.texts(".names div"), " "), "state"), true)
}

func visitStructuralProof(b tab) {
	b.read("crossbar", "rank", true)
	b.shows(".badge", "proved")
	b.onFirstScreen(".argument li")
	hidden := func() bool { return eval[bool](b, `!one(".whole li").checkVisibility()`) }
	same(b, "the detail is behind a fold", hidden(), true)
	b.click(".whole summary")
	same(b, "the fold opens", hidden(), false)
	same(b, "a family is told once", strings.Contains(b.texts(".whole")[0], "For each i in"), true)
}

func visitUndecided(b tab) {
	r := b.read("memory_system", "rank", false)
	b.shows(".badge", "undecided")
	b.onFirstScreen(".stuck code, .tried b, .advice pre")
	b.counts(".advice .copy", len(r.Advice))
	eval[bool](b, `!!(navigator.clipboard.writeText = async (text) => { window.copied = text })`)
	b.click(".advice li:last-child .copy")
	same(b, "copied", eval[string](b, "window.copied"), "--cut requests.mem")
}
