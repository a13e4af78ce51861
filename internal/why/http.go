package why

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/bdinode/bdinode/internal/journal"
)

// Path is where a node, or the view of a journal, answers.
const Path = "/why"

const (
	patience      = time.Minute
	maxReplyBytes = 64 << 20
)

// Reply is the JSON of an answer.
type Reply struct {
	Trees []*Node `json:"trees,omitempty"`
	Error string  `json:"error,omitempty"`
}

// Handler answers ?term=&at=&run=, or ?node=&at=&run=, from the journal that
// open returns. It works on one question at a time, and never touches a running core.
func Handler(open func(context.Context) (*journal.Journal, error)) http.Handler {
	turn := make(chan struct{}, 1)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), patience)
		defer cancel()
		var reply Reply
		var err error
		select {
		case turn <- struct{}{}:
			defer func() { <-turn }()
			reply.Trees, err = answerQuery(ctx, open, r.URL.Query())
		case <-ctx.Done():
			err = ctx.Err()
		}
		w.Header().Set("Content-Type", "application/json")
		if err != nil {
			status := http.StatusInternalServerError
			if reply.Error = err.Error(); errors.As(err, new(BadQuestionError)) {
				status = http.StatusBadRequest
			}
			w.WriteHeader(status)
		}
		_ = json.NewEncoder(w).Encode(reply) // a client that has gone needs no answer
	})
}

func answerQuery(ctx context.Context, open func(context.Context) (*journal.Journal, error), query url.Values) ([]*Node, error) {
	var numbers [2]uint64
	for i, name := range []string{"run", "node"} {
		var err error
		if text := query.Get(name); text != "" {
			if numbers[i], err = strconv.ParseUint(text, 10, []int{31, 64}[i]); err != nil {
				return nil, badQuestion("%s must be a whole number, not %q", name, text)
			}
		}
	}
	j, err := open(ctx)
	if err != nil {
		return nil, err
	}
	return Explain(ctx, j, Question{Term: query.Get("term"), At: query.Get("at"), Run: int(numbers[0]), Node: numbers[1]})
}

// Ask puts a question to the node that listens at a URL.
func Ask(ctx context.Context, node string, q Question) ([]*Node, error) {
	address, err := url.Parse(node)
	if err != nil {
		return nil, BadQuestionError{err}
	}
	address.Path = strings.TrimSuffix(address.Path, "/") + Path
	address.RawQuery = url.Values{"term": {q.Term}, "at": {q.At}, "run": {strconv.Itoa(q.Run)}}.Encode()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, BadQuestionError{err}
	}
	request.Close = true
	response, err := (&http.Client{Timeout: patience + 10*time.Second}).Do(request)
	if err != nil {
		return nil, fmt.Errorf("cannot ask %s: %w; does the node run with --listen?", node, errors.Unwrap(err))
	}
	defer response.Body.Close()
	var reply Reply
	err = json.NewDecoder(io.LimitReader(response.Body, maxReplyBytes)).Decode(&reply)
	switch {
	case err != nil || reply.Error == "" && len(reply.Trees) == 0:
		return nil, fmt.Errorf("%s does not answer as a node does: %s", node, response.Status)
	case response.StatusCode == http.StatusBadRequest:
		return nil, badQuestion("%s", strings.TrimSpace(Format([]*Node{{Text: reply.Error}})))
	case reply.Error != "":
		return nil, errors.New(strings.TrimSpace(Format([]*Node{{Text: reply.Error}})))
	}
	return reply.Trees, nil
}
