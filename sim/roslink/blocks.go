package roslink

import (
	"cmp"
	"io/fs"
	"path"

	"github.com/bdinode/bdinode/examples"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/rosnode"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/sim/blocks"
	"github.com/bdinode/bdinode/term"
)

// Blocks is the blocks world's side of its topics.
type Blocks struct {
	state, stacks *rosnode.Publisher
	lastStacks    string
}

// Blocks offers the world's topics under a prefix, and passes its commands on.
func (l *Link) Blocks(prefix string, commands chan<- blocks.Command) (*Blocks, error) {
	library := rosmsg.NewLibrary(blocksTypes())
	stateType, stateErr := library.Message("blocks_msgs/State")
	commandType, commandErr := library.Message("blocks_msgs/Command")
	if err := cmp.Or(stateErr, commandErr); err != nil {
		return nil, err
	}
	b := &Blocks{}
	var errs [3]error
	b.state, errs[0] = l.Advertise(prefix+"/"+blocks.StateTopic, stateType, true)
	// In a standard type, as rostopic can show no other until its package is built.
	b.stacks, errs[1] = l.Advertise(prefix+"/stacks", roswire.MustMessage("std_msgs/String"), true)
	l.commands, errs[2] = l.Subscribe(prefix+"/"+blocks.CommandTopic, commandType, nil, func(d rosnode.Delivery) {
		payload, _ := d.Body.MarshalJSON() // it holds only text
		command, err := blocks.ParseCommand(payload)
		if err = cmp.Or(d.Err, err); err != nil {
			l.note("ignored a command: " + err.Error())
			return
		}
		select {
		case commands <- command:
		case <-l.Context().Done():
		}
	})
	return b, cmp.Or(errs[:]...)
}

func blocksTypes() rosmsg.Texts {
	texts := rosmsg.Texts{}
	files, _ := fs.Glob(examples.BlocksMessages, "blocks/blocks_msgs/msg/*.msg")
	for _, file := range files {
		text, _ := examples.BlocksMessages.ReadFile(file) // it is in the program
		texts["blocks_msgs/"+path.Base(file)] = string(text)
	}
	return texts
}

// Publish sends a report.
func (b *Blocks) Publish(report *blocks.Report) {
	var state term.Value
	_ = state.UnmarshalJSON(report.Payload()) // it is JSON
	var fields []any
	for _, name := range []string{"gripper", "holding", "blocks", "result", "tower"} {
		fields = append(fields, name, rosmsg.At(state, name))
	}
	b.state.Publish(rosmsg.Record(fields...))
	if stacks := report.World.Stacks(); stacks != b.lastStacks {
		b.lastStacks = stacks
		b.stacks.Publish(rosmsg.Record("data", stacks))
	}
}
