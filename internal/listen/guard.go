package listen

import (
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"
)

const (
	healthPath = "/healthz"

	contentPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
		"base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
)

// guard stands before every handler.
type guard struct {
	next     http.Handler
	names    []string
	patience time.Duration
}

// ownNames returns the names that a stranger cannot point at this machine.
func ownNames(host string) []string {
	names := []string{"localhost", strings.ToLower(host)}
	if name, err := os.Hostname(); err == nil {
		name = strings.ToLower(name)
		names = append(names, name, name+".local")
	}
	return names
}

func (g *guard) ServeHTTP(plain http.ResponseWriter, r *http.Request) {
	w := &impatientWriter{ResponseWriter: plain, patience: g.patience}
	defer w.extend() // for what is still in the buffer
	header := w.Header()
	header.Set("Content-Security-Policy", contentPolicy)
	header.Set("Cross-Origin-Resource-Policy", "same-origin")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("Cache-Control", "no-store")
	if r.ContentLength != 0 { // no body is read, so none is waited for
		_ = http.NewResponseController(plain).SetReadDeadline(time.Now().Add(g.patience))
	}
	switch {
	case r.Method != http.MethodGet && r.Method != http.MethodHead:
		header.Set("Allow", "GET, HEAD")
		http.Error(w, "this server is read-only", http.StatusMethodNotAllowed)
	case r.URL.Path != healthPath && !g.knows(r.Host):
		http.Error(w, "this server does not go by that name; use its IP address, or give the name to --listen", http.StatusForbidden)
	case foreign(r):
		http.Error(w, "a page of another origin may not read this", http.StatusForbidden)
	default:
		g.next.ServeHTTP(w, r)
	}
}

// knows stops DNS rebinding, in which a stranger's name comes to mean this machine. Any port may be a tunnel's.
func (g *guard) knows(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	if _, err := netip.ParseAddr(strings.Trim(host, "[]")); err == nil {
		return true
	}
	return slices.Contains(g.names, strings.ToLower(strings.TrimSuffix(host, ".")))
}

// foreign reports whether another origin's page made the request. Following a link from one is fine.
func foreign(r *http.Request) bool {
	if origin := r.Header.Get("Origin"); origin != "" {
		if from, err := url.Parse(origin); err != nil || !strings.EqualFold(from.Host, r.Host) {
			return true
		}
	}
	site := r.Header.Get("Sec-Fetch-Site")
	return (site == "cross-site" || site == "same-site") && r.Header.Get("Sec-Fetch-Dest") != "document"
}

// impatientWriter gives each piece of an answer a deadline, so that a slow link is served and a stalled one is not.
type impatientWriter struct {
	http.ResponseWriter
	patience time.Duration
}

const pieceSize = 32 << 10

func (w *impatientWriter) extend() {
	_ = http.NewResponseController(w.ResponseWriter).SetWriteDeadline(time.Now().Add(w.patience))
}

func (w *impatientWriter) Write(data []byte) (written int, err error) {
	for piece := range slices.Chunk(data, pieceSize) {
		w.extend()
		n, err := w.ResponseWriter.Write(piece)
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}

func (w *impatientWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
