package viewer_test

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"go.uber.org/goleak"

	"github.com/bdinode/bdinode/internal/peertest"
)

var screenshots = flag.String("screenshots", "", "write pictures of the page to this folder")

// browser is one Chromium for all the tests.
var browser struct {
	once sync.Once
	ctx  context.Context
	err  error
	end  func()
}

func TestMain(m *testing.M) {
	status := m.Run()
	if browser.end != nil {
		browser.end()
	}
	if err := goleak.Find(goleak.IgnoreAnyFunction("os/signal.loop")); status == 0 && err != nil {
		fmt.Println(err)
		status = 1
	}
	os.Exit(status)
}

func startBrowser(program string) {
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU,
		chromedp.WSURLReadTimeout(2*peertest.Patience), chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true))
	if os.Geteuid() == 0 { // Chromium does not start as root otherwise
		options = append(options, chromedp.NoSandbox)
	}
	allocator, free := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, cancel := chromedp.NewContext(allocator)
	browser.ctx, browser.err = ctx, chromedp.Do(ctx)
	browser.end = func() { cancel(); free() }
}

// tab is an open page. Its test fails if the page throws, or breaks its content policy.
type tab struct {
	*testing.T
	ctx context.Context
}

func openTab(t *testing.T, url string) *tab {
	t.Helper()
	program := peertest.Program(t, "chromium")
	if browser.once.Do(func() { startBrowser(program) }); browser.err != nil {
		t.Fatal(browser.err)
	}
	ctx, cancel := chromedp.NewContext(browser.ctx)
	messages, read := chromedp.Console(ctx), make(chan struct{})
	go func() {
		defer close(read)
		for m, err := range messages {
			if err == nil && (m.IsException() || m.Source == "security") {
				t.Errorf("the page says: %s", m)
			}
		}
	}()
	t.Cleanup(func() { cancel(); <-read })
	p := &tab{t, ctx}
	p.do(chromedp.EmulateViewport(1440, 860), chromedp.Navigate(url))
	return p
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, peertest.Patience)
	defer cancel()
	if err := chromedp.Do(ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

func eval[T any](p *tab, expression string) T {
	p.Helper()
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
	if err != nil {
		p.Fatalf("%s: %v", expression, err)
	}
	return value
}

func (p *tab) until(condition string) {
	p.Helper()
	defer func() {
		if p.Failed() {
			p.Log(eval[string](p, "document.body.innerText"))
		}
	}()
	peertest.Eventually(p, condition, func() bool { return eval[bool](p, "Boolean("+condition+")") })
}

// find is the script for the first element that matches a selector and holds a text.
func find(selector, text string) string {
	return fmt.Sprintf("[...document.querySelectorAll(%s)].find(e => (e.ariaLabel ?? '').concat(e.textContent).includes(%s))", strconv.Quote(selector), strconv.Quote(text))
}

func (p *tab) shows(selector string, texts ...string) {
	p.Helper()
	for _, text := range texts {
		p.until(find(selector, text))
	}
}

// click presses the real mouse, so that what is covered or out of sight cannot be clicked.
func (p *tab) click(selector, text string) {
	p.Helper()
	p.shows(selector, text)
	at := eval[[2]float64](p, "(r => [r.x + r.width / 2, r.y + r.height / 2])("+find(selector, text)+".getBoundingClientRect())")
	p.do(chromedp.MouseClickXY(at[0], at[1]))
}

func (p *tab) press(keys string) {
	p.Helper()
	p.do(chromedp.KeyEvent(keys))
}

func (p *tab) prefer(scheme string) {
	p.Helper()
	params := emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}}}
	if _, err := chromedp.Call(p.ctx, emulation.SetEmulatedMedia, params); err != nil {
		p.Fatal(err)
	}
}

func (p *tab) photograph(name string) {
	p.Helper()
	if *screenshots == "" {
		return
	}
	p.until("document.getAnimations().every(a => !(a instanceof CSSTransition))")
	picture, err := chromedp.Run(p.ctx, chromedp.CaptureScreenshot())
	if err == nil {
		err = os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o644)
	}
	if err != nil {
		p.Fatal(err)
	}
}
