package lockstep

import (
	"strconv"

	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/eventlog"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

// appendReply appends the line for a cycle. Its time is given back as it came.
func appendReply(out []byte, at term.Value, output *cycle.Output) []byte {
	out = append(append(out, `{"at":`...), at.String()...)
	out = appendList(append(out, `,"commands":`...), output.Commands, appendCommand)
	out = appendList(append(out, `,"events":`...), output.Events, eventlog.AppendJSON)
	out = appendList(append(out, `,"answers":`...), output.Answers, appendAnswer)
	out = append(out, `,"wake":`...)
	if output.Wake == plan.Never {
		out = append(out, "null"...)
	} else {
		out = eventlog.AppendSeconds(out, output.Wake)
	}
	return append(out, "}\n"...)
}

func appendError(out []byte, err error) []byte {
	return append(eventlog.AppendString(append(out, `{"error":`...), err.Error()), "}\n"...)
}

func appendList[T any](out []byte, items []T, appendItem func([]byte, *T) []byte) []byte {
	out = append(out, '[')
	for i := range items {
		if i > 0 {
			out = append(out, ',')
		}
		out = appendItem(out, &items[i])
	}
	return append(out, ']')
}

func appendCommand(out []byte, command *cycle.Command) []byte {
	out = eventlog.AppendString(append(out, `{"op":`...), string(command.Op))
	out = strconv.AppendUint(append(out, `,"id":`...), command.ID, 10)
	out = eventlog.AppendFact(append(out, `,"action":`...), command.Action)
	if command.Replaces != 0 {
		out = strconv.AppendUint(append(out, `,"replaces":`...), command.Replaces, 10)
	}
	return append(out, '}')
}

func appendAnswer(out []byte, answer *cycle.Answer) []byte {
	return strconv.AppendBool(out, answer.Found)
}
