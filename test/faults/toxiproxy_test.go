package faults_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"strconv"
	"testing"

	"github.com/bdinode/bdinode/internal/peertest"
)

const toxiproxyServer = "../../.tools/bin/toxiproxy-server"

// The two ways through a proxy, as toxiproxy names them.
const (
	toBroker = "upstream"
	toNode   = "downstream"
)

type object = map[string]any

// proxy is a toxiproxy of one test, in front of one broker.
type proxy struct {
	t            *testing.T
	api, address string
}

func startProxy(t *testing.T, broker *peertest.Mosquitto) *proxy {
	t.Helper()
	if _, err := os.Stat(toxiproxyServer); err != nil {
		t.Fatal("toxiproxy is not built; run `make test`")
	}
	port := strconv.Itoa(peertest.FreePort(t))
	p := &proxy{t: t, api: "127.0.0.1:" + port}
	peertest.StartProcess(t, nil, toxiproxyServer, "-host", "127.0.0.1", "-port", port, "-seed", "1")
	peertest.Eventually(t, "toxiproxy to listen", func() bool {
		socket, err := net.Dial("tcp", p.api)
		return err == nil && socket.Close() == nil
	})
	var made struct{ Listen string }
	answer := p.ask(http.MethodPost, "", object{"name": "mqtt", "listen": "127.0.0.1:0", "upstream": broker.Address()})
	if err := json.Unmarshal(answer, &made); err != nil {
		t.Fatal(err)
	}
	p.address = made.Listen
	return p
}

func (p *proxy) ask(method, path string, body object) []byte {
	p.t.Helper()
	text, _ := json.Marshal(body)
	request, err := http.NewRequestWithContext(p.t.Context(), method, "http://"+p.api+"/proxies"+path, bytes.NewReader(text))
	if err != nil {
		p.t.Fatal(err)
	}
	request.Close = true
	response, err := (&http.Client{Timeout: peertest.Patience}).Do(request)
	if err != nil {
		p.t.Fatal(err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode >= http.StatusBadRequest {
		p.t.Fatalf("toxiproxy answers %s: %s %v", response.Status, answer, err)
	}
	return answer
}

// add puts a toxic on one way, and returns what takes it off.
func (p *proxy) add(kind, way string, attributes object) (remove func()) {
	p.t.Helper()
	name := fmt.Sprint(kind, "_", way)
	p.ask(http.MethodPost, "/mqtt/toxics", object{"name": name, "type": kind, "stream": way, "attributes": attributes})
	return func() { p.ask(http.MethodDelete, "/mqtt/toxics/"+name, nil) }
}
