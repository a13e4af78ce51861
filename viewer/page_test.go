package viewer_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/journal"
	"github.com/bdinode/bdinode/internal/journaltest"
	"github.com/bdinode/bdinode/term"
)

func busyWarehouse(t *testing.T) *liveNode {
	t.Helper()
	return startNode(t, warehouse, "", fact("holding", "b3"), fact("free", 4), fact("free", 5), fact("dusty"))
}

func TestThePageFollowsANodeAndSaysWhy(t *testing.T) {
	n := busyWarehouse(t)
	p := openTab(t, n.server.URL())
	p.shows("#status", "Live")
	p.shows("#tree [role=treeitem]", "put_down(b3)", "move(4)")
	p.shows("#waiting", "waits for arm, which put_down(b3) has", "waits for a plan to apply")

	p.click("#tree .row", "put_down(b3)")
	p.shows("#details", "1 read of its own", "free(4)agent.yaml:16")
	p.click("#details .read", "free(4)")
	p.shows("#source [aria-current]", "- find: free(X)")
	p.photograph("warehouse")

	must(t, n.Perceive([]term.Fact{fact("free", 4)}, nil))
	p.shows("#tree", "move(5)")
	p.shows("#details", "free(5)")
	p.shows("#lanes .lane", "arm")
	p.shows(".bar[data-status=stopped]", "move(4)")
	p.press("k") // so that the timeline stands still
	p.shows("#status", "Looking back")
	p.click(".mark", "free(4) no longer holds")
	p.shows("#details .why", "cancel move(4)", "free(4) went")
	p.click(".bar", "move(5)")
	p.shows("#details .why", "start move(5)")

	p.press("l")
	p.shows("#status", "Live")
	if foreign := eval[[]string](p, "performance.getEntriesByType('resource').map(r => r.name).filter(n => !n.startsWith(location.origin))"); len(foreign) > 0 {
		t.Errorf("the page loaded %v", foreign)
	}
	n.stop()
	p.shows("#status", "Stopped")
	n.server.Close()
	p.shows("#status", "Disconnected")
}

func TestAJournalIsScrubbedFromTheKeyboard(t *testing.T) {
	folder := t.TempDir()
	for _, block := range []string{"b1", "b2"} {
		n := startNode(t, warehouse, folder, fact("holding", block), fact("free", 4), fact("free", 5))
		waitFor(t, n.server.URL()+"api/state", "move(4)")
		must(t, n.Perceive([]term.Fact{fact("free", 4)}, nil))
		waitFor(t, n.server.URL()+"api/state", `"text":"move(5)","note":"call 2"`)
		n.stop()
	}
	p := openTab(t, serve(t, "view", folder))
	p.shows("#status", "Journal")
	p.shows("#tree[data-empty*='shut down'].empty", "")

	p.do(chromedp.Focus("#scrubber"))
	p.press(kb.Home)
	p.until("document.querySelector('#tree[data-empty*=first].empty')")
	p.press(".")
	p.shows("#tree", "put_down(b2)", "move(4)")
	p.shows("#beliefs", "free(4)")
	p.press(".")
	p.shows("#tree", "move(5)", "queued", "call 1 has arm")
	p.until("!" + find("#beliefs", "free(4)"))
	p.press(",")
	p.shows("#tree", "move(4)")

	p.do(chromedp.Focus("#tree"))
	p.press(kb.ArrowLeft)
	p.shows("#details h3", "put_down(b2)")
	p.until("document.getElementById(tree.getAttribute('aria-activedescendant')).ariaLevel === '1'")
	p.press(kb.ArrowLeft)
	p.until("tree.querySelectorAll('.row').length === 1 && tree.querySelector('[aria-expanded=false]')")
	p.press(kb.ArrowRight)
	p.shows("#tree", "move(4)")

	p.do(chromedp.Focus("#timeline"))
	p.press(kb.ArrowRight + kb.Enter)
	p.shows("#details .why", "cancel move(4)")

	p.do(chromedp.Focus("#runs"))
	p.press(kb.ArrowUp)
	p.shows("#events", "put_down(b1)")
}

func TestTheSourceIsThatOfTheMomentInView(t *testing.T) {
	const text = "actions: {%[1]s: {}}\ngoals: {work: {plans: [{steps: [do: %[1]s]}]}}\ndesires: [{goal: work}]\n"
	folder := t.TempDir()
	n := journaltest.Start(t, journal.Create, journal.Options{Agent: load(t, fmt.Sprintf(text, "stir")), Path: folder, Size: 1 << 30})
	n.Step(cycle.Input{})
	n.Reload(load(t, fmt.Sprintf(text, "whisk")))
	n.Step(cycle.Input{Legacy: &cycle.Legacy{Counts: cycle.Counts{Calls: 9, Nodes: 9, Events: 9}}})
	n.Stop()
	p := openTab(t, serve(t, "view", folder))
	p.shows("#source [aria-current]", "do: whisk")
	p.press(",")
	p.shows("#source [aria-current]", "do: stir")
}

func TestMarkupStaysText(t *testing.T) {
	const markup = `<script>window.ran=1</script><img src=x onerror=window.ran=1>`
	n := startNode(t, "# "+markup+"\n"+warehouse, "", fact("label", markup))
	p := openTab(t, n.server.URL())
	for _, panel := range []string{"#tree", "#beliefs", "#events", "#details", "#source"} {
		p.shows(panel, markup)
	}
	p.click("#beliefs .row", markup)
	p.shows("#details .why", markup)
	if eval[bool](p, "'ran' in window || document.querySelector('main script, main img') !== null") {
		t.Error("a belief became markup")
	}
}

func TestAnotherOriginCannotRead(t *testing.T) {
	n := busyWarehouse(t)
	other := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprint(w, "<p>another site") }))
	defer other.Close()
	read := fmt.Sprintf("fetch('%sapi/beliefs').then(r => r.text(), () => 'refused')", n.server.URL())
	if got := eval[string](openTab(t, other.URL), read); got != "refused" {
		t.Errorf("another origin read %s", got)
	}
	if got := eval[string](openTab(t, n.server.URL()), read); !strings.Contains(got, `"rows"`) {
		t.Errorf("the page itself read %s", got)
	}
}

const fleet = `name: fleet
percepts: {robot: {key: [n]}, cell: {key: [n], fields: [height]}}
actions: {drive(N): {}}
goals:
  tour(N): {plans: [{steps: [find: "cell(N, H)", do: drive(N)]}]}
desires: [{goal: tour(N), when: robot(N)}]
`

func fleetFacts() (facts []term.Fact) {
	for i := range 100_000 {
		if facts = append(facts, fact("cell", i, i%7)); i < 1000 {
			facts = append(facts, fact("robot", i))
		}
	}
	return facts
}

func TestALargeAgentStaysUsable(t *testing.T) {
	p := openTab(t, startNode(t, fleet, "", fleetFacts()...).server.URL())
	p.shows("#beliefs-count", "101,000")
	p.shows("#tree-count", "1,000")
	p.do(chromedp.Focus("#tree"))
	p.press(kb.End)
	p.shows("#details", "drive(999)", "cell(999, ")
	p.do(chromedp.Focus("#beliefs"))
	p.press(kb.End)
	p.shows("#beliefs [aria-selected=true]", "robot(999)")
	p.press("/")
	p.until("document.activeElement.id === 'search'")
	eval[bool](p, "(search.select(), true)") // chromedp types a key even if its default was prevented
	p.press("CELL(98765,")
	p.shows("#beliefs", "cell(98765, 2)")
	p.until("document.getElementById('beliefs-count').textContent === '1'")
	p.photograph("large")
	if elements := eval[int](p, "document.querySelectorAll('*').length"); elements > 2500 {
		t.Errorf("the page has %d elements", elements)
	}
}

func TestTheDemoShowsItsWorldInLightAndDark(t *testing.T) {
	p := openTab(t, serve(t, "demo", "--listen", ":0"))
	p.shows("#world", "b1", "b4")
	if *screenshots != "" {
		p.shows("#status", "Stopped")
	}
	p.shows(".mark", "dropped put_down(b1, table)")
	p.do(chromedp.Focus(".mark"))
	p.press(kb.Enter)
	p.shows("#details .why", "block(b4, 2, 1) appeared")
	p.do(chromedp.Focus("#span"))
	p.press(kb.ArrowDown + kb.ArrowDown)
	p.until("span.value === '5' && " + find(".tick", ".5s"))

	const brightness = "getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0]"
	eval[bool](p, "(document.activeElement.blur(), true)")
	p.prefer("dark")
	p.until(brightness + " < 50")
	p.photograph("why")
	p.prefer("light")
	p.until(brightness + " > 200")

	p.press("," + kb.Escape)
	p.shows("#details .read", "space(table, 2, 1)")
	p.until("!" + find("#beliefs", "b4"))
	p.click("#tree .row", "put_down(b1, table)")
	p.shows("#source [aria-current]", "- steps:")
	p.click("#details .read", "space(table, 2, 1)")
	p.shows("#source [aria-current]", "- find: space(")
	eval[bool](p, "(document.activeElement.blur(), true)")
	p.photograph("viewer")
	p.prefer("dark")
	p.photograph("viewer-dark")
	// The fourth block comes at once on the command before the drop, so only an earlier cycle is sure to be without it.
	p.press(",")
	p.until("!" + find("#world", "b4"))
	p.do(chromedp.EmulateViewport(420, 1500))
	p.until("document.documentElement.scrollWidth <= 420")
	p.photograph("narrow")
}
