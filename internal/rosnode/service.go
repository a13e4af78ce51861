package rosnode

import (
	"context"
	"errors"
	"fmt"
	"net/url"

	"github.com/bluenviron/goroslib/v2/pkg/apimaster"
	"github.com/bluenviron/goroslib/v2/pkg/prototcp"

	"github.com/bdinode/bdinode/internal/fields"
	"github.com/bdinode/bdinode/internal/rosmsg"
	"github.com/bdinode/bdinode/internal/roswire"
	"github.com/bdinode/bdinode/term"
)

// ErrServerLost says that a server went away before it answered. Its text is
// the reason that a plan sees.
var ErrServerLost = errors.New("server_lost")

// Call waits for a service, sends the request once, and waits for the selected
// fields of the reply however long that takes. If ctx ends before the request
// is written, the error is ErrWithdrawn; afterwards only closing the node ends the call.
func (n *Node) Call(ctx context.Context, name string, service *rosmsg.Service, request term.Value, selected fields.Selection) (term.Value, error) {
	if err := service.Request.Type().Check(request); err != nil {
		return term.Value{}, err
	}
	if err := CheckName(name); err != nil {
		return term.Value{}, err
	}
	w, err := n.reachService(ctx, n.Resolve(name), service)
	if err != nil {
		return term.Value{}, err
	}
	defer w.close()
	data, err := roswire.Encode(service.Request, request, n.Clock.Seconds())
	if err != nil {
		return term.Value{}, err
	}
	if _, err := w.Write(frame(data)); err != nil {
		return term.Value{}, ErrServerLost
	}
	return readReply(w, service.Response, selected)
}

func readReply(w *wire, response *rosmsg.Message, selected fields.Selection) (term.Value, error) {
	ok, err := w.in.ReadByte()
	var data []byte
	if err == nil {
		data, err = w.readFrame()
	}
	switch {
	case errors.As(err, new(tooLargeError)):
		return term.Value{}, err
	case err != nil:
		return term.Value{}, ErrServerLost
	case ok == 0 && len(data) == 0:
		return term.Value{}, errors.New("the service failed, and gave no reason")
	case ok == 0:
		return term.Value{}, fmt.Errorf("%.1000s", data)
	}
	return roswire.Decode(response, data, selected)
}

// reachService returns a connection that no longer depends on ctx.
func (n *Node) reachService(ctx context.Context, name string, service *rosmsg.Service) (*wire, error) {
	ctx, cancel := within(ctx, n.alive)
	defer cancel()
	ask := &prototcp.HeaderServiceClient{Callerid: n.Name, Service: name, Md5sum: roswire.ServiceMD5(service)}
	for ; ctx.Err() == nil; pause(ctx, retryPause) {
		uri, err := askMaster(ctx, n.Config, func(m *apimaster.Client) (string, error) { return m.LookupService(name) })
		parsed, unparsed := url.Parse(uri)
		if err != nil || unparsed != nil {
			continue
		}
		w, header, err := dial(ctx, parsed.Host, ask)
		if err != nil { // the master still lists a server that has died
			continue
		}
		if refused, isRefused := header["error"]; isRefused {
			w.close()
			return nil, fmt.Errorf("%s refused a call of type %s: %.300s", name, service.Name, refused)
		}
		if !w.release() || ctx.Err() != nil {
			w.close()
			break
		}
		w.release = context.AfterFunc(n.alive, func() { _ = w.Close() })
		return w, nil
	}
	return nil, ErrWithdrawn
}
