package mqtt

import (
	"bytes"
	"errors"
	"fmt"
	"unicode"
	"unicode/utf8"

	"github.com/tidwall/gjson"

	"github.com/bdinode/bdinode/bridge"
	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/term"
)

const (
	maxPayloadBytes = 4 << 20
	maxPayloadDepth = 64

	// A small payload is decoded whole, which spares working out what is read of its topic.
	wholeUpTo = 256

	// A larger packet takes the link down, as it would have to be read into memory to be passed over.
	maxPacketBytes = 32 << 20
)

var errTooLarge = fmt.Errorf("the payload is larger than the limit of %d MiB", maxPayloadBytes>>20)

// decode reads a payload as JSON, or else as text. Only no bytes at all give an empty message.
func decode(payload []byte) (m bridge.Message) {
	if len(payload) == 0 {
		return m
	}
	if len(payload) > maxPayloadBytes {
		return bridge.Message{Err: errTooLarge}
	}
	// Windows tools put a byte order mark first, and C programs send the NUL that ends a string.
	payload = bytes.TrimSpace(bytes.TrimPrefix(payload, []byte("\xef\xbb\xbf")))
	payload = bytes.TrimRightFunc(payload, func(r rune) bool { return r == 0 || unicode.IsSpace(r) })
	switch {
	case !utf8.Valid(payload):
		m.Err = errors.New("the payload is neither JSON nor UTF-8 text")
	case tooDeep(payload):
		m.Err = fmt.Errorf("the payload nests deeper than the limit of %d", maxPayloadDepth)
	case !gjson.ValidBytes(payload):
		m.Body = term.Text(string(payload))
	case payload[0] == 'n':
		m.Err = errors.New("the payload is null")
	case payload[0] == '{' && len(payload) > wholeUpTo:
		m.JSON = string(payload)
	default:
		m.Body = fields.FromJSON(string(payload), nil)
	}
	return m
}

func tooDeep(payload []byte) bool {
	if len(payload) == 0 || payload[0] != '[' && payload[0] != '{' ||
		bytes.Count(payload, []byte("["))+bytes.Count(payload, []byte("{")) <= maxPayloadDepth {
		return false
	}
	depth, quoted := 0, false
	for i := 0; i < len(payload) && depth <= maxPayloadDepth; i++ {
		switch c := payload[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
		}
	}
	return depth > maxPayloadDepth
}

// encode returns a message's payload, or why it cannot be sent.
func encode(m bridge.Message) (payload []byte, err error) {
	if err := checkName(m.Topic.Name, true); err != nil {
		return nil, err
	}
	if text, isText := m.Body.Text(); isText || m.Body.IsZero() {
		payload = []byte(text)
	} else if payload, err = m.Body.MarshalJSON(); err != nil {
		return nil, err
	}
	if len(payload) > maxPayloadBytes {
		return nil, errTooLarge
	}
	return payload, nil
}
