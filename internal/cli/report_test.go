package cli

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

const hostileChain = `
version: 1
time_unit: day
vars: {level: 40}
nodes:
  - {name: "<script>", policy: {type: base_stock, level: 30}, costs: {holding: 1}}
  - {name: "<img src=x onerror=alert(1)>", policy: {type: base_stock, level: 30}, costs: {holding: 1}}
  - {name: "Łódź 東京 %s", policy: {type: base_stock, level: 30}, costs: {holding: 1}}
  - {name: "=1+1", demand: {poisson: 10}, policy: {type: base_stock, level: level}, costs: {holding: 2, backorder: 20}}
links:
  - {from: outside, to: "<script>", lead_time: 2}
  - {from: "<script>", to: "<img src=x onerror=alert(1)>", lead_time: 2}
  - {from: "<img src=x onerror=alert(1)>", to: "Łódź 東京 %[1]s", lead_time: 2}
  - {from: "Łódź 東京 %[1]s", to: "=1+1", lead_time: 2}
run: {step: 1, horizon: 120, warmup: 20, replications: 5}
`

// largeChain has 2,025 stages in five tiers.
func largeChain() string {
	var nodes, links strings.Builder
	for i := range 2025 {
		demand, from := "", "outside"
		if i >= 4*405 {
			demand = fmt.Sprintf("demand: {constant: %d}, ", 1+i%7)
		}
		if i >= 405 {
			from = fmt.Sprint("stage_", (i/405-1)*405+i*7%405)
		}
		fmt.Fprintf(&nodes, "  - {name: stage_%d, %spolicy: {type: base_stock, level: %d}, costs: {holding: 1}}\n", i, demand, 3+i%11)
		fmt.Fprintf(&links, "  - {from: %s, to: stage_%d, lead_time: 1}\n", from, i)
	}
	return "version: 1\nrun: {step: 1, horizon: 20}\nnodes:\n" + nodes.String() + "links:\n" + links.String()
}

// openBrowser also returns the addresses asked for since its last call.
func openBrowser(t *testing.T) (ctx context.Context, requests func() []string) {
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	i := slices.IndexFunc(names, func(name string) bool {
		_, err := exec.LookPath(name)
		return err == nil
	})
	if i < 0 {
		t.Skip("Chromium is not installed")
	}
	opts := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(names[i]), chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stop := context.WithTimeout(context.Background(), 5*time.Minute)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, opts...)
	t.Cleanup(stop)
	var (
		mu    sync.Mutex
		asked []string
	)
	ctx, stop = chromedp.NewContext(ctx, chromedp.WithListener(func(event any) {
		if e, ok := event.(*network.EventRequestWillBeSent); ok && !strings.HasPrefix(e.Request.URL, "data:") {
			mu.Lock()
			defer mu.Unlock()
			asked = append(asked, e.Request.URL)
		}
	}))
	t.Cleanup(stop)
	// The text block of an A4 sheet.
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(672, 1000)); err != nil {
		t.Fatal(err)
	}
	if _, err := chromedp.Call(ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Media: "print"}); err != nil {
		t.Fatal(err)
	}
	return ctx, func() (list []string) {
		mu.Lock()
		defer mu.Unlock()
		list, asked = asked, nil
		return list
	}
}

// inspection is what the script below finds on a page.
type inspection struct {
	Parts  []string `json:"parts"`
	Labels []string `json:"labels"`
	Text   string   `json:"text"`
	Faults []string `json:"faults"`
}

const inspect = `(() => {
	const all = (selector, within = document) => [...within.querySelectorAll(selector)], faults = [];
	for (const e of all('script, img, iframe, object, parsererror')) faults.push('element ' + e.tagName);
	if (document.body && document.documentElement.scrollWidth > innerWidth) faults.push('wider than the sheet');
	for (const f of all('figure')) if (!f.querySelector('figcaption').textContent) faults.push('no caption: ' + f.id);
	for (const svg of all('svg')) {
		const frame = svg.getBoundingClientRect(), texts = all('text', svg).map(e => [e.textContent, e.getBoundingClientRect()]);
		texts.forEach(([text, a], i) => {
			if (a.left < frame.left - 1 || a.right > frame.right + 1 || a.top < frame.top - 1 || a.bottom > frame.bottom + 1) faults.push('cut off: ' + text);
			for (const [other, b] of texts.slice(0, i)) {
				// Boxes have some room above and below their letters.
				if (Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3)
					faults.push(text + ' overlaps ' + other);
			}
		});
	}
	return {
		parts: all('section, figure').map(e => e.id.replace('figure-', '')), labels: all('svg text').map(e => e.textContent),
		text: document.body?.innerText ?? '', faults,
	};
})()`

func TestReportLeavesOutTheQueue(t *testing.T) {
	for _, line := range []string{
		"batch qrd --nats nats://user:secret@127.0.0.1:4222 --token-file=t --out s", "batch --listen qrd --out s", "batch qrd --listen 127.0.0.1:4222 --out s",
	} {
		if got := repeatable(strings.Fields(line)); got != "simulate batch qrd --out s" {
			t.Errorf("%s shows as %s", line, got)
		}
	}
}

func TestReportsInChromium(t *testing.T) {
	browser, requests := openBrowser(t)
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"hostile.yaml": fmt.Sprintf(hostileChain, strings.Repeat("Regionalverteilzentrum", 6)), "large.yaml": largeChain(),
	} {
		if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	visit := func(t *testing.T, name string) inspection {
		path, _ := filepath.Abs(name)
		address := (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
		if err := chromedp.Do(browser, chromedp.Navigate(address)); err != nil {
			t.Fatal(err)
		}
		found, err := chromedp.Run(browser, chromedp.Evaluate[inspection](inspect))
		if err != nil {
			t.Fatal(err)
		}
		if asked := requests(); len(found.Faults) > 0 || !slices.Equal(asked, []string{address}) {
			t.Errorf("%s has the faults %q, and asks for %q", name, found.Faults, asked)
		}
		return found
	}
	for i, c := range []struct{ command, figures, says string }{
		{"run hostile.yaml", "network stock cost cost-by-place", "<img src=x onerror=alert(1)>"},
		{"stress hostile.yaml --each-node --outage 2d,1w", "network ranking duration stock cost", "<script>"},
		{"compare hostile.yaml hostile.yaml --set-b level=30", "cost difference stock", "=1+1"},
		{"optimize hostile.yaml --vary level=10..60:5", "decision cost", "The best found is level="},
		{"validate qrd", "formula-against-simulation errors", "-51.43%"},
		{"validate qrd --cases published --quantity V1", "formula-against-simulation error-histogram error-by-parameter-1", "4.93%"},
		{"solve eoq --sensitivity", "decision cost sensitivity", "The optimal decision"},
		{"batch eoq --vary Q=100..900 --samples 20 --out exact", "formula-against-simulation", "20 cases"},
		{"batch qrd --vary Q=500..15000 --samples 40 --quantity V1 --out errors", "formula-against-simulation error-histogram error-by-parameter-1", "40 cases"},
		{"merge errors --out merged", "formula-against-simulation error-histogram error-by-parameter-1", "40 cases"},
		{"batch hostile.yaml --vary level=11..40:1 --metric total_cost --out levels", "metric-histogram metric-by-parameter-1", "30 cases"},
		{"reproduce sher2017", "", "Sher"},
		{"run large.yaml", "network stock cost cost-by-place", "Of the 2,025 places"},
	} {
		t.Run(c.command, func(t *testing.T) {
			var stderr bytes.Buffer
			page := fmt.Sprint(i, ".html")
			if Main(append(strings.Fields(c.command), "--report", page, "--plots", fmt.Sprint(i)), io.Discard, &stderr) != exitDone {
				t.Fatal(&stderr)
			}
			found := visit(t, page)
			if parts := strings.Join(found.Parts, " "); !strings.HasPrefix(parts, strings.Join(strings.Fields("finding "+c.figures+" tables"), " ")) ||
				!strings.HasSuffix(parts, " inputs") {
				t.Errorf("its parts are %s", parts)
			}
			if !strings.Contains(found.Text, c.says) || strings.Contains(found.Text, "NaN") {
				t.Errorf("it lacks %q, or has NaN:\n%s", c.says, found.Text)
			}
			if info, _ := os.Stat(page); info.Size() > 400_000 {
				t.Errorf("it has %d bytes", info.Size())
			}
		})
	}
	for _, name := range []string{"1/network.svg", "1.html"} {
		if labels := visit(t, name).Labels; !slices.Contains(labels, "<script>") || !slices.Contains(labels, "=1+1") {
			t.Errorf("%s has the labels %q", name, labels)
		}
	}
	if pdf, err := chromedp.Run(browser, chromedp.PrintToPDF()); err != nil {
		t.Error(err)
	} else if sheets := bytes.Count(pdf, []byte("/Type /Page\n")); sheets < 2 || sheets > 7 {
		t.Errorf("the stress test prints on %d sheets", sheets)
	}
}
