package listen

import (
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func started(t *testing.T, patience time.Duration) (s *Server, address string) {
	t.Helper()
	s, err := start(":0", patience)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s, strings.Trim(strings.TrimPrefix(s.URL(), "http:"), "/")
}

func TestNoHostMeansLoopback(t *testing.T) {
	for given, want := range map[string]string{
		":80": "127.0.0.1:80", "80": "127.0.0.1:80", "0.0.0.0:80": "0.0.0.0:80", "[::1]:0": "[::1]:0", "robot:80": "robot:80",
		"": "", "robot": "", ":70000": "", "http://robot:80": "", "robot:": "",
	} {
		if got, err := Address(given); got != want || (err != nil) != (want == "") {
			t.Errorf("%q gave %q, %v; want %q", given, got, err, want)
		}
	}
}

func TestAPortInUseIsNamed(t *testing.T) {
	_, address := started(t, patience)
	if _, err := Start(address); err == nil || !strings.Contains(err.Error(), "cannot listen on "+address) {
		t.Errorf("got %v", err)
	}
}

func TestWhoMayRead(t *testing.T) {
	s, address := started(t, patience)
	s.Mux.HandleFunc("/data", func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "beliefs") })
	for _, c := range []struct {
		method, path, host string
		header             http.Header
		want               int
	}{
		{"GET", "data", "", nil, 200},
		{"GET", "data", "LocalHost:9999", nil, 200},
		{"GET", "data", "[::1]", nil, 200},
		{"GET", "data", "", http.Header{"Origin": {"http://" + address}}, 200},
		{"GET", "data", "", http.Header{"Sec-Fetch-Site": {"cross-site"}, "Sec-Fetch-Dest": {"document"}}, 200},
		{"GET", "healthz", "service.example", nil, 200},
		{"GET", "data", "rebound.example", nil, 403},
		{"GET", "data", "localhost.rebound.example:80", nil, 403},
		{"GET", "data", "", http.Header{"Origin": {"http://127.0.0.1:1"}}, 403},
		{"GET", "data", "", http.Header{"Origin": {"null"}}, 403},
		{"GET", "data", "", http.Header{"Sec-Fetch-Site": {"same-site"}, "Sec-Fetch-Dest": {"script"}}, 403},
		{"POST", "data", "", nil, 405},
	} {
		request, _ := http.NewRequest(c.method, s.URL()+c.path, nil)
		request.Host, request.Header, request.Close = c.host, c.header, true
		response, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		body, _ := io.ReadAll(response.Body)
		_ = response.Body.Close()
		if response.StatusCode != c.want || c.want != 200 && strings.Contains(string(body), "beliefs") {
			t.Errorf("%+v: %d %s", c, response.StatusCode, body)
		}
	}
}

func TestAClientThatStallsIsDisconnected(t *testing.T) {
	s, address := started(t, 500*time.Millisecond)
	ended := make(chan error, 1)
	s.Mux.HandleFunc("/endless", func(w http.ResponseWriter, _ *http.Request) {
		var err error
		for data := make([]byte, 1<<20); err == nil; {
			_, err = w.Write(data)
		}
		ended <- err
	})
	for _, sent := range []string{"GET /endless HTTP/1.1\r\nHost: localhost\r\n\r\n", "GET /healthz HT"} {
		conn, err := net.Dial("tcp", address)
		if err != nil {
			t.Fatal(err)
		}
		_ = conn.SetDeadline(time.Now().Add(30 * time.Second))
		_, _ = io.WriteString(conn, sent)
		if strings.HasSuffix(sent, "\n") {
			select {
			case err := <-ended:
				if !errors.Is(err, os.ErrDeadlineExceeded) {
					t.Errorf("the answer ended with %v", err)
				}
			case <-time.After(30 * time.Second):
				t.Error("the server still waits for the client to read")
			}
		}
		if _, err := io.Copy(io.Discard, conn); errors.Is(err, os.ErrDeadlineExceeded) {
			t.Errorf("still connected after %q", sent)
		}
		_ = conn.Close()
	}
}
