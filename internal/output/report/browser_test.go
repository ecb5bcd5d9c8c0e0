package report

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net/url"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/headway-hw/headway/internal/kernel/cert"
	"github.com/headway-hw/headway/internal/output/result"
	"github.com/headway-hw/headway/internal/testkit/testtool"
)

// tab is a browser that notes each console message, and each request that is not for a page on disk.
type tab struct {
	*testing.T
	ctx context.Context
	log *complaints
}

type complaints struct {
	sync.Mutex
	list  []string
	pages int
}

func (c *complaints) note(event any) {
	c.Lock()
	defer c.Unlock()
	switch e := event.(type) {
	case *network.EventRequestWillBeSent:
		if e.Type == network.ResourceTypeDocument && strings.HasPrefix(e.Request.URL, "file:///") {
			c.pages++
		} else {
			c.list = append(c.list, "request for "+e.Request.URL)
		}
	case *runtime.EventConsoleAPICalled:
		c.list = append(c.list, "console."+string(e.Type))
	case *runtime.EventExceptionThrown:
		c.list = append(c.list, fmt.Sprintf("%s %+v", e.ExceptionDetails.Text, e.ExceptionDetails.Exception))
	case *log.EventEntryAdded:
		c.list = append(c.list, e.Entry.Text)
	}
}

// take returns the complaints and the number of pages since the last call.
func (c *complaints) take() (list []string, pages int) {
	c.Lock()
	defer c.Unlock()
	list, pages, c.list, c.pages = c.list, c.pages, nil, 0
	return list, pages
}

func newTab(t *testing.T) tab {
	// Chromium's sandbox cannot start as root or in most containers. No name resolves, so the browser stays offline.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testtool.Need(t, "chromium")),
		chromedp.NoSandbox, chromedp.WindowSize(1280, 1000), chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND"))
	ctx, stop := context.WithTimeout(context.Background(), 2*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx)
	t.Cleanup(stop)
	b := tab{t, ctx, new(complaints)}
	must(t, chromedp.Listen(ctx, b.log.note))
	return b
}

func (b tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	must(b, chromedp.Do(b.ctx, steps...))
}

func (b tab) open(file ...string) {
	b.Helper()
	b.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: filepath.ToSlash(filepath.Join(file...))}).String()))
}

func (b tab) click(selector string) {
	b.Helper()
	b.do(chromedp.Click(chromedp.CSS(selector)))
}

func (b tab) follow(selector string) {
	b.Helper()
	_, err := chromedp.RunResponse(b.ctx, chromedp.Click(chromedp.CSS(selector)))
	must(b, err)
}

func eval[T any](b tab, expression string) T {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[T](expression))
	must(b, err)
	return value
}

func (b tab) texts(selector string) []string {
	b.Helper()
	return eval[[]string](b, fmt.Sprintf("[...document.querySelectorAll(%q)].map(e => e.textContent)", selector))
}

func (b tab) shows(selector string, want ...string) {
	b.Helper()
	same(b, selector, b.texts(selector), append([]string{}, want...))
}

func (b tab) counts(selector string, want int) {
	b.Helper()
	same(b, "number of "+selector, len(b.texts(selector)), want)
}

func TestInChromium(t *testing.T) {
	browser := newTab(t)
	for name, visit := range map[string]func(tab){
		"index": visitIndex, "large index": visitLargeIndex, "proof": visitProof, "failures": visitFailures,
		"other proofs": visitOtherProofs, "names": visitAwkwardNames,
		"a hang": visitHang, "a structural proof": visitStructuralProof, "an undecided core": visitUndecided,
	} {
		t.Run(name, func(t *testing.T) {
			visit(tab{t, browser.ctx, browser.log})
			if list, pages := browser.log.take(); len(list) > 0 || pages == 0 {
				t.Errorf("%d pages were loaded, with the complaints %q", pages, list)
			}
		})
	}
	t.Run("complaints are heard", func(t *testing.T) {
		b := tab{t, browser.ctx, browser.log}
		eval[int](b, `console.error("heard"), 0`)
		list, _ := b.log.take()
		same(t, "complaints", list, []string{"console.error"})
	})
}

const designNames = "#results td:nth-child(2)"

func visitIndex(b tab) {
	good, bad := example(b, "proof"), example(b, "hang")
	good.Properties[0].Was, bad.Properties[0].Was = result.Refuted, result.Proved
	torn := &result.Design{Path: "torn.aig", Report: "torn #1/index.html", Error: "torn.aig:1: no header"}
	b.open(writeAll(b, result.Run{MissingShards: []int{2, 5}, Interrupted: true}, good, bad, torn), indexFile)
	b.shows(".notice > b", "Incomplete", "Interrupted")
	same(b, "the shards are named", strings.Contains(b.texts(".notice")[0], "shards: 2, 5."), true)
	b.shows(designNames, torn.Path, bad.Path, good.Path)
	b.shows("td .tag", "newly broken", "newly fixed")
	b.click("[data-sort=design]")
	b.shows(designNames, good.Path, bad.Path, torn.Path)
	b.click("[data-filter=broken]")
	b.shows(designNames, bad.Path)
	b.click("[data-filter=error]")
	b.shows(designNames, bad.Path, torn.Path)
	b.do(chromedp.SendKeys(chromedp.CSS("#search"), "TORN"))
	b.shows(designNames, torn.Path)
	b.follow("#results a")
	b.shows(".notice pre", torn.Error)
	b.follow("#index")
	b.shows("h1", "2 properties in 3 designs")
}

func visitLargeIndex(b tab) {
	out := b.TempDir()
	must(b, WriteIndex(out, result.Run{}, suite(2000)))
	b.open(out, indexFile)
	b.counts("td .refuted", 200)
	b.click("#more")
	b.shows("#shown", "Showing 400 of 2000.")
	for _, first := range []string{"block1999.aig", "block0.aig"} {
		b.click("[data-sort=seconds]")
		same(b, "first by time", b.texts(designNames)[0], first)
	}
	b.do(chromedp.SendKeys(chromedp.CSS("#search"), "1234"))
	b.shows(designNames, "block1234.aig")
}

func visitProof(b tab) {
	d := example(b, "proof")
	d.Properties[0].Command = "headway check 'a b.aig'"
	b.open(writeAll(b, result.Run{}, d), d.Report)
	b.shows(".badge", "proved")
	b.shows(".captions text", "↓ runs", "↓ loop", "↓ loop")
	b.counts(".argument li", 3)
	b.counts(".lines path", 23)
	b.counts("tbody tr", 21)
	b.click(`.nodes [data-first="3"]`)
	b.shows("tr.chosen td:first-child", "3")
	b.click("tbody tr:nth-child(5)")
	b.shows(".nodes .chosen .row", "5")

	size := func() float64 { return eval[float64](b, `one(".graph svg").getBoundingClientRect().height`) }
	before := size()
	b.click(`[aria-label="Zoom in"]`)
	same(b, "zooming in enlarges", size() > before, true)
	b.click("[data-zoom=fit]")
	same(b, "the graph fits", size() < eval[float64](b, `one(".graph .frame").clientHeight`), true)

	colour := func() string { return eval[string](b, "getComputedStyle(document.body).backgroundColor") }
	first := colour()
	b.click("#theme")
	same(b, "the theme changes", colour() != first, true)

	eval[bool](b, `!!(navigator.clipboard.writeText = async (text) => { window.copied = text })`)
	b.click(".copy")
	same(b, "copied", eval[string](b, "window.copied"), d.Properties[0].Command)
}

func visitFailures(b tab) {
	out := writeAll(b, result.Run{}, example(b, "hang"), example(b, "bad"), example(b, "stuck"), example(b, "relations"))
	b.open(out, "hang", indexFile)
	b.shows("h3", "How it hangs", "In the loop")
	b.shows(".files a", "Witness", "Waveform")
	same(b, "steps in the loop", eval[[]string](b, `all(".ticks text").filter(
		e => e.getBoundingClientRect().left > one(".mark rect").getBoundingClientRect().left).map(e => e.textContent)`), []string{"3", "4"})

	b.open(out, "bad", indexFile)
	b.shows(".mark text", "bad step", "↻ loop")

	b.open(out, "stuck", indexFile)
	stuck := example(b, "stuck").Properties[0]
	b.shows(".badge", "undecided")
	b.counts(".nodes > g", len(stuck.Cycle))
	b.shows(".advice li", stuck.Advice...)

	b.open(out, "relations", indexFile)
	b.shows(".badge", "refuted", "proved", "proved")
	b.counts(".property.refuted .nodes > g", 2)
	b.shows(".property.refuted .files a", "Witness 1", "Waveform 1", "Witness 2", "Waveform 2")
}

func visitOtherProofs(b tab) {
	d := example(b, "hierarchy")
	d.Properties = append(d.Properties, *randomProof(rand.New(rand.NewPCG(3, 4)), 900), result.Property{
		Name: "b0", Kind: result.Safety, Verdict: result.Proved, Invariant: []string{"n < 5"}, Ranking: []cert.Rank{{}},
	})
	b.open(writeAll(b, result.Run{}, d), d.Report)
	b.counts("#p4 tbody tr", mostRows)
	same(b, "the large graph is folded", len(b.texts("#p4 .folded")) > 0, true)
	b.click("nav a:last-child")
	b.shows("#p5:target .invariant li", "n < 5")
	b.shows("#p5 .pane")
}

func visitAwkwardNames(b tab) {
	for _, name := range awkwardNames {
		out := writeAll(b, result.Run{}, awkward("d", name))
		b.open(out, indexFile)
		b.shows(designNames, name, name, name, name)
		b.open(out, "d", indexFile)
		for _, selector := range []string{"h1", "#p1 h2", ".command pre", ".names [title]", ".advice li", "#p1 th:nth-child(2)", ".invariant code"} {
			b.shows(selector, name)
		}
		b.shows(".captions text", "↓ "+name)
		b.counts("script, img", 1)
		same(b, "links outside the folder", eval[int](b, `all("a").filter(a => !a.href.startsWith(new URL("..", location))).length`), 0)
	}
}
