package lockstep

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/bdinode/bdinode/internal/calc"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/term"
)

// request is a line that is well formed. Whether it suits the agent is yet to be seen.
type request struct {
	at    term.Value  // zero if it was left out
	input cycle.Input // without At and Ask
	ask   []string
}

var (
	requestKeys = []string{"at", "remove", "add", "outcomes", "ask", "shutdown"}
	outcomeKeys = []string{"id", "status", "values", "reason"}
	statuses    = []cycle.Status{cycle.Succeeded, cycle.Failed, cycle.Stopped}
)

func parseRequest(line []byte) (r request, err error) {
	if !utf8.Valid(line) {
		return r, errors.New("the line is not UTF-8")
	}
	decoder := json.NewDecoder(bytes.NewReader(line))
	if err = readObject(decoder, "a line", requestKeys, func(key string) error { return r.read(decoder, key) }); err != nil {
		return r, err
	}
	if len(bytes.Trim(line[decoder.InputOffset():], " \t\r\n")) > 0 {
		return r, errors.New("not valid JSON: the line goes on after its object")
	}
	return r, nil
}

func (r *request) read(decoder *json.Decoder, key string) (err error) {
	if key == "outcomes" {
		r.input.Outcomes, err = readOutcomes(decoder)
		return err
	}
	value, err := readValue(decoder)
	if err != nil || value.IsZero() { // null is how many languages write what is left out
		return err
	}
	switch key {
	case "at":
		r.at, err = value, need(value, term.KindNumber, "a number of seconds")
	case "remove":
		r.input.Remove, err = listOf(value, "a list of terms", toFact)
	case "add":
		r.input.Add, err = listOf(value, "a list of terms", toFact)
	case "ask":
		r.ask, err = listOf(value, "a list of conditions", toText)
	case "shutdown":
		r.input.Shutdown, _ = value.Bool()
		err = need(value, term.KindBool, "true or false")
	}
	return err
}

// readObject has read take the value of each key. It goes by tokens, since
// decoding into a struct or a map would hide a key that is repeated.
func readObject(decoder *json.Decoder, what string, keys []string, read func(key string) error) error {
	switch open, err := decoder.Token(); {
	case err != nil && !errors.Is(err, io.EOF):
		return notJSON(err)
	case open != json.Delim('{'):
		return fmt.Errorf("%s must be a JSON object", what)
	}
	var seen uint
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return notJSON(err)
		}
		key, _ := token.(string)
		switch i := slices.Index(keys, key); {
		case i < 0:
			return fmt.Errorf("unknown key %.40q; %s has %s%s", key, what, strings.Join(keys, ", "), source.DidYouMean(key, keys))
		case seen&(1<<i) != 0:
			return fmt.Errorf("the key %q is repeated", key)
		default:
			seen |= 1 << i
		}
		if err := read(key); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	_, err := decoder.Token()
	return notJSON(err)
}

func readValue(decoder *json.Decoder) (value term.Value, err error) {
	err = decoder.Decode(&value)
	return value, notJSON(err)
}

func notJSON(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("not valid JSON: the line ends too soon")
	}
	return fmt.Errorf("not valid JSON: %w", err)
}

func readOutcomes(decoder *json.Decoder) (outcomes []cycle.Outcome, err error) {
	switch open, err := decoder.Token(); {
	case err != nil || open == nil:
		return nil, notJSON(err)
	case open != json.Delim('['):
		return nil, errors.New("expected a list of outcomes")
	}
	for decoder.More() {
		var o cycle.Outcome
		err := readObject(decoder, "an outcome", outcomeKeys, func(key string) error { return readOutcomeKey(decoder, key, &o) })
		if err == nil && (o.ID == 0 || o.Status == "") {
			err = errors.New("an outcome needs an id and a status")
		}
		if err != nil {
			return nil, fmt.Errorf("item %d: %w", len(outcomes)+1, err)
		}
		outcomes = append(outcomes, o)
	}
	_, err = decoder.Token()
	return outcomes, notJSON(err)
}

func readOutcomeKey(decoder *json.Decoder, key string, o *cycle.Outcome) error {
	value, err := readValue(decoder)
	if err != nil || value.IsZero() {
		return err
	}
	switch key {
	case "id":
		if o.ID, _ = value.Uint(); o.ID == 0 {
			return unexpected(value, "a whole number from 1")
		}
	case "status":
		text, _ := value.Text()
		if o.Status = cycle.Status(text); !slices.Contains(statuses, o.Status) {
			return unexpected(value, "succeeded, failed or stopped")
		}
	case "values":
		o.Values, err = listOf(value, "a list", func(v term.Value) (term.Value, error) { return v, refuseNull(v) })
	case "reason":
		o.Reason, err = toText(value)
	}
	return err
}

func listOf[T any](list term.Value, what string, convert func(term.Value) (T, error)) ([]T, error) {
	if err := need(list, term.KindList, what); err != nil {
		return nil, err
	}
	converted := make([]T, len(list.Items()))
	for i, item := range list.Items() {
		var err error
		if converted[i], err = convert(item); err != nil {
			return nil, fmt.Errorf("item %d: %w", i+1, err)
		}
	}
	return converted, nil
}

func toText(v term.Value) (string, error) {
	text, _ := v.Text()
	return text, need(v, term.KindText, "text")
}

func toFact(v term.Value) (term.Fact, error) {
	items := v.Items()
	if len(items) == 0 || items[0].Kind() != term.KindText {
		return term.Fact{}, errors.New(`a term is a list that starts with its name, such as ["free", 1]`)
	}
	name, _ := items[0].Text()
	return term.NewFact(name, items[1:]...), refuseNull(v)
}

func refuseNull(v term.Value) error {
	if v.IsZero() {
		return errors.New("null is no value")
	}
	for _, item := range v.Items() {
		if err := refuseNull(item); err != nil {
			return err
		}
	}
	for _, field := range v.Fields() {
		if err := refuseNull(field.Value); err != nil {
			return err
		}
	}
	return nil
}

func need(v term.Value, kind term.Kind, what string) error {
	if v.Kind() != kind {
		return unexpected(v, what)
	}
	return nil
}

func unexpected(v term.Value, what string) error {
	return fmt.Errorf("expected %s, not %s", what, calc.Describe(v))
}
