package otlp

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"google.golang.org/protobuf/proto"
)

const (
	firstRetryPause = 250 * time.Millisecond
	maxAttempts     = 6
	maxAnswerBytes  = 64 << 10
)

// client makes the one call of OTLP, for one signal.
type client struct {
	*settings
	http *http.Client
}

// refusal is a collector's answer that is not a success. Any other error is the network's.
type refusal struct {
	text      string
	transient bool
	after     time.Duration // how long the collector asks to be left alone
}

func (r *refusal) Error() string { return r.text }

func newClient(signal Signal) (*client, error) {
	s, err := readSettings(signal)
	if err != nil {
		return nil, err
	}
	transport := &http.Transport{
		TLSClientConfig: s.tls, TLSHandshakeTimeout: defaultTimeout, Protocols: &http.Protocols{}, DisableCompression: true,
		IdleConnTimeout: 90 * time.Second,
	}
	transport.Protocols.SetHTTP1(!s.grpc)
	transport.Protocols.SetHTTP2(true)
	transport.Protocols.SetUnencryptedHTTP2(s.grpc)
	if !s.grpc || s.url.Scheme == "https" { // a proxy does not carry HTTP/2 in the clear
		transport.Proxy = http.ProxyFromEnvironment
	}
	// A redirect would take the headers, with their secrets, to a host that the user did not name.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &client{settings: s, http: &http.Client{Transport: transport, CheckRedirect: stay}}, nil
}

// export sends a request, and tries again while its failure may pass. The error holds no secret.
func (c *client) export(ctx context.Context, request proto.Message) error {
	body, err := c.encode(request)
	if err != nil {
		return err
	}
	if c.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.timeout)
		defer cancel()
	}
	for attempt := range maxAttempts {
		if err = c.post(ctx, body); err == nil {
			return nil
		}
		if attempt == maxAttempts-1 || !c.waitToRetry(ctx, err, firstRetryPause<<attempt) {
			break
		}
	}
	return fmt.Errorf("%s://%s: %s", c.url.Scheme, c.url.Host, c.hide(err.Error()))
}

func (c *client) waitToRetry(ctx context.Context, err error, pause time.Duration) bool {
	pause += rand.N(pause / 2) // or a fleet would come back all at once
	if answer, refused := errors.AsType[*refusal](err); refused {
		if !answer.transient {
			return false
		}
		pause = max(pause, answer.after)
	}
	select {
	case <-time.After(pause):
		return ctx.Err() == nil
	case <-ctx.Done():
		return false
	}
}

func (c *client) encode(request proto.Message) ([]byte, error) {
	body, err := proto.Marshal(request)
	if err != nil {
		return nil, err
	}
	if c.gzip {
		var packed bytes.Buffer
		packer := gzip.NewWriter(&packed)
		_, _ = packer.Write(body) // a Buffer takes all
		_ = packer.Close()
		body = packed.Bytes()
	}
	if c.grpc {
		body = frame(body, c.gzip)
	}
	return body, nil
}

func (c *client) post(ctx context.Context, body []byte) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.url.String(), bytes.NewReader(body))
	if err != nil {
		return withoutURL(err)
	}
	request.Header = c.requestHeader()
	response, err := c.http.Do(request)
	if err != nil {
		c.http.CloseIdleConnections() // HTTP/2 would go on using one that has died in silence
		return withoutURL(err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(io.LimitReader(response.Body, maxAnswerBytes))
	switch {
	case response.StatusCode/100 != 2:
		return httpRefusal(response)
	case c.grpc && err != nil:
		return err
	case c.grpc:
		return grpcOutcome(response, answer)
	}
	return partialSuccess(answer)
}

func (c *client) requestHeader() http.Header {
	header := c.header.Clone()
	header.Set("User-Agent", cmp.Or(header.Get("User-Agent"), "bdinode"))
	encoding := "Content-Encoding"
	header.Set("Content-Type", "application/x-protobuf")
	if c.grpc {
		encoding = "Grpc-Encoding"
		header.Set("Content-Type", "application/grpc")
		header.Set("Te", "trailers")
	}
	if c.gzip {
		header.Set(encoding, "gzip")
	}
	return header
}

// withoutURL leaves out the path and the query, which may hold a token.
func withoutURL(err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		return wrapped.Err
	}
	return err
}

func httpRefusal(response *http.Response) error {
	r := &refusal{text: fmt.Sprintf("HTTP status %d %s", response.StatusCode, http.StatusText(response.StatusCode))}
	switch response.StatusCode {
	case http.StatusTooManyRequests, http.StatusBadGateway, http.StatusServiceUnavailable, http.StatusGatewayTimeout:
		r.transient = true
	}
	after := response.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(after, 10, 31); err == nil {
		r.after = time.Duration(seconds) * time.Second
	} else if date, err := http.ParseTime(after); err == nil {
		r.after = time.Until(date)
	}
	return r
}
