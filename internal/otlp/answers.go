package otlp

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"net/http"
	"net/url"
	"slices"

	"google.golang.org/protobuf/encoding/protowire"
)

// frameHeaderBytes holds whether a message of gRPC is compressed, and its length.
const frameHeaderBytes = 5

// transientCodes are the statuses of gRPC after which OTLP tries again: cancelled,
// deadline exceeded, aborted, out of range, unavailable and data loss.
var transientCodes = []string{"1", "4", "10", "11", "14", "15"}

func frame(message []byte, compressed bool) []byte {
	framed := make([]byte, 1, frameHeaderBytes+len(message))
	if compressed {
		framed[0] = 1
	}
	return append(binary.BigEndian.AppendUint32(framed, uint32(len(message))), message...)
}

// grpcOutcome finds the status in the trailers, or in the headers of an answer that has no body.
func grpcOutcome(response *http.Response, body []byte) error {
	get := func(name string) string { return cmp.Or(response.Trailer.Get(name), response.Header.Get(name)) }
	switch code := get("Grpc-Status"); {
	case code == "":
		return &refusal{text: "the answer is not gRPC's"}
	case code != "0":
		message, _ := url.PathUnescape(get("Grpc-Message"))
		return &refusal{text: "gRPC status " + code + ": " + message, transient: slices.Contains(transientCodes, code)}
	case len(body) > frameHeaderBytes && body[0] == 0:
		return partialSuccess(body[frameHeaderBytes:])
	}
	return nil
}

// partialSuccess reads the answer to an export, which has one shape for every signal.
func partialSuccess(answer []byte) error {
	partial, _ := protowire.ConsumeBytes(field(answer, 1, protowire.BytesType))
	rejected, _ := protowire.ConsumeVarint(field(partial, 1, protowire.VarintType))
	if rejected == 0 {
		return nil
	}
	reason, _ := protowire.ConsumeString(field(partial, 2, protowire.BytesType))
	return &refusal{text: fmt.Sprintf("%d were rejected: %s", rejected, reason)}
}

// field returns a message from the value of one of its fields on, or nil.
func field(message []byte, number protowire.Number, kind protowire.Type) []byte {
	for {
		n, k, size := protowire.ConsumeField(message)
		if size < 0 {
			return nil
		}
		if n == number && k == kind {
			_, _, tag := protowire.ConsumeTag(message)
			return message[tag:]
		}
		message = message[size:]
	}
}
