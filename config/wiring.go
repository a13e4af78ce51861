package config

import (
	"slices"

	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/internal/resolve"
	"github.com/bdinode/bdinode/internal/source"
	"github.com/bdinode/bdinode/internal/wiring"
	"github.com/bdinode/bdinode/term"
)

// wirer reads one transport's section.
type wirer struct {
	names   *resolve.Names
	agent   *plan.Agent
	diags   *source.Diagnostics
	wired   map[*plan.Action]plan.Pos // in any section
	dialect *wiring.Dialect
	section *wiring.Section
}

// loadWiring reads the transport sections of all files, and gives the agent
// the queries that the core answers for them.
func loadWiring(names *resolve.Names, agent *plan.Agent, sections []source.Entry, dialects []*wiring.Dialect, diags *source.Diagnostics) *wiring.Wiring {
	all, wired := &wiring.Wiring{}, map[*plan.Action]plan.Pos{}
	for _, dialect := range dialects {
		w := wirer{names: names, agent: agent, diags: diags, wired: wired, dialect: dialect}
		for _, entry := range sections {
			if entry.Name != dialect.Name {
				continue
			}
			if w.section == nil {
				w.section = &wiring.Section{Dialect: dialect, Pos: entry.Key.Pos}
				all.Sections = append(all.Sections, w.section)
			}
			w.read(entry.Value)
		}
		if w.section != nil && dialect.Check != nil {
			w.report(dialect.Check(w.section))
		}
	}
	return all
}

func (w *wirer) report(problems []wiring.Problem) {
	for _, problem := range problems {
		if problem.Warning {
			w.diags.Warnf(source.Span{Pos: problem.Pos}, "%s", problem.Message)
		} else {
			w.errorAt(problem.Pos, "%s", problem.Message)
		}
	}
}

func (w *wirer) errorAt(pos plan.Pos, format string, args ...any) {
	w.diags.Errorf(source.Span{Pos: pos}, format, args...)
}

func (w *wirer) read(node *source.Node) {
	keys := append([]string{"percepts", "actions", "publish", "on_connect", "connected"}, w.dialect.SectionKeys...)
	if w.dialect.Serves {
		keys = append(keys, "serve")
	}
	fields := node.Fields("the "+w.dialect.Name+" section", keys...)
	for _, setting := range w.settings(fields, w.dialect.SectionKeys) {
		w.addSetting(setting)
	}
	for _, item := range fields.Get("percepts").List() {
		w.percept(item)
	}
	for _, entry := range fields.Get("actions").Map("the wired actions") {
		w.action(entry)
	}
	for _, item := range fields.Get("publish").List() {
		w.publication(item)
	}
	for _, item := range fields.Get("on_connect").List() {
		message, _ := w.message(w.sendFields(item, "a message", "topic"), "topic", wiring.Sends, w.names.NewScope("_", "call"))
		w.section.OnConnect = append(w.section.OnConnect, message)
	}
	for _, item := range fields.Get("serve").List() {
		w.server(item)
	}
	w.connected(fields.Get("connected"))
}

// addSetting lets several files add to a list, but not set one value twice.
func (w *wirer) addSetting(setting wiring.Setting) {
	i := slices.IndexFunc(w.section.Settings, func(s wiring.Setting) bool { return s.Key == setting.Key })
	if i >= 0 && setting.Value.Kind() != term.KindList && w.section.Settings[i].Value.Kind() != term.KindList {
		w.errorAt(setting.Pos, "%q is already set, at %s", setting.Key, w.section.Settings[i].Pos)
		return
	}
	w.section.Settings = append(w.section.Settings, setting)
}

// settings reads the keys that belong to the transport.
func (w *wirer) settings(fields source.Fields, keys []string) (settings []wiring.Setting) {
	for _, key := range keys {
		node := fields.Get(key)
		if node == nil {
			continue
		}
		mark := w.diags.Mark()
		expr, _ := w.template(node, w.names.NewScope())
		if mark != w.diags.Mark() {
			continue
		}
		if value, ok := w.constant(expr); ok {
			settings = append(settings, wiring.Setting{Key: key, Value: value, Pos: node.Pos})
		}
	}
	return settings
}

func (w *wirer) connected(node *source.Node) {
	mark := w.diags.Mark()
	for _, atom := range w.perceptAtoms(node, w.names.NewScope(), false) {
		if atom.Relation.Expires != plan.Never {
			w.errorAt(atom.Pos, "%q holds for as long as the link is up, so it cannot have \"expires\"", atom.Relation.Name)
		}
		if mark != w.diags.Mark() {
			continue
		}
		args, _ := w.constant(&plan.Expr{Op: plan.ListOf, Pos: atom.Pos, Args: atom.Args})
		w.section.Connected = append(w.section.Connected, term.NewFact(atom.Relation.Name, args.Items()...))
	}
}
