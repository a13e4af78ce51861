package rosnode

import (
	"html"
	"net"
	"os"
	"slices"

	"github.com/bluenviron/goroslib/v2/pkg/apislave"
	"github.com/bluenviron/goroslib/v2/pkg/xmlrpc"
)

// reply is the answer to a call of the node's API. goroslib writes text into
// the XML as it is, so whatever came from outside must be escaped.
type reply struct {
	Code   int
	Status string
	Value  any
}

// replyOf is for lists, which goroslib writes only if their type is static.
type replyOf[T any] struct {
	Code   int
	Status string
	Value  T
}

func success[T any](value T) any { return replyOf[T]{Code: 1, Value: value} }

func failure(why string) any { return reply{Code: -1, Status: html.EscapeString(why), Value: 0} }

// answer serves the API through which the master, peers and rosnode reach a node.
func (n *Node) answer(request *xmlrpc.RequestRaw) any {
	switch request.Method {
	case "getPid":
		return success(os.Getpid())
	case "getMasterUri":
		return success(html.EscapeString("http://" + n.Master + "/"))
	case "getPublications":
		publishers, _ := n.topics()
		return success(namesAndTypes(publishers))
	case "getSubscriptions":
		_, subscriptions := n.topics()
		return success(namesAndTypes(subscriptions))
	case "getBusInfo":
		return success(n.busInfo())
	case "paramUpdate":
		return success(0)
	case "publisherUpdate":
		return decoded(request, n.publisherUpdate)
	case "requestTopic":
		return decoded(request, n.requestTopic)
	case "shutdown":
		return decoded(request, n.shutdown)
	}
	return failure("this node does not answer " + request.Method)
}

func decoded[T any](raw *xmlrpc.RequestRaw, answer func(T) any) any {
	var request T
	if err := raw.Decode(&request); err != nil {
		return failure(err.Error())
	}
	return answer(request)
}

func namesAndTypes[T interface{ nameAndType() []string }](topics []T) (list [][]string) {
	for _, t := range topics {
		list = append(list, t.nameAndType())
	}
	return list
}

func (n *Node) busInfo() (rows [][]any) {
	publishers, subscriptions := n.topics()
	for _, p := range publishers {
		for _, peer := range p.Subscribers() {
			rows = append(rows, []any{peer.Connection, html.EscapeString(peer.Name), "o", "TCPROS", p.name, true})
		}
	}
	for _, s := range subscriptions {
		for _, peer := range s.Publishers() {
			rows = append(rows, []any{peer.Connection, html.EscapeString(peer.uri), "i", "TCPROS", s.name, true})
		}
	}
	return rows
}

func (n *Node) publisherUpdate(request apislave.RequestPublisherUpdate) any {
	n.mu.Lock()
	s := n.subscriptions[request.Topic]
	n.mu.Unlock()
	if s != nil {
		s.follow(request.PublisherURLs)
	}
	return success(0)
}

func (n *Node) requestTopic(request apislave.RequestRequestTopic) any {
	if n.publisher(request.Topic) == nil {
		return failure(n.Name + " does not publish " + request.Topic)
	}
	if !slices.ContainsFunc(request.Protocols, func(p []any) bool { return len(p) > 0 && p[0] == "TCPROS" }) {
		return failure(n.Name + " speaks only TCPROS")
	}
	return success([]any{"TCPROS", n.Host, n.listener.Addr().(*net.TCPAddr).Port})
}

func (n *Node) shutdown(request apislave.RequestShutdown) any {
	if n.hooks.Killed != nil {
		n.hooks.Killed(request.Reason)
	}
	return success(0)
}
