package rosnode

import (
	"cmp"
	"fmt"
	"net"
	"net/url"
	"os"
	"path"
	"regexp"
	"strings"
)

const defaultMaster = "http://localhost:11311"

var (
	graphName = regexp.MustCompile(`^[~/A-Za-z][A-Za-z0-9_/]*$`)
	baseName  = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
	hostName  = regexp.MustCompile(`^[A-Za-z0-9_.:-]+$`)
)

// CheckName says whether ROS allows a name for a topic, a service or an action server.
func CheckName(name string) error {
	if !graphName.MatchString(name) || strings.Contains(name, "//") || name == "/" {
		return fmt.Errorf("%.80q is not a ROS name: that starts with a letter, / or ~, and goes on with letters, digits, _ and single /", name)
	}
	return nil
}

// Config is what a node's command line and environment say about it.
type Config struct {
	Name    string            // in full: /robot1/bdinode
	Master  string            // host:port
	Host    string            // at which other nodes reach this one
	Private map[string]string // _name:=value, as written
	remaps  map[string]string
}

// PrivateArgs returns the values of the _name:=value arguments, as written.
func PrivateArgs(args []string) map[string]string {
	private := map[string]string{}
	for _, arg := range args {
		from, to, _ := strings.Cut(arg, ":=")
		if name, marked := strings.CutPrefix(strings.TrimSpace(from), "_"); marked && !strings.HasPrefix(name, "_") {
			private[name] = strings.TrimSpace(to)
		}
	}
	return private
}

// Configure reads from:=to arguments and ROS's environment variables. The node
// is called name unless they say otherwise.
func Configure(name string, args []string, getenv func(string) string) (Config, error) {
	c := Config{Private: PrivateArgs(args), remaps: map[string]string{}}
	special := map[string]string{}
	var remaps [][2]string
	for _, arg := range args {
		from, to, _ := strings.Cut(arg, ":=")
		from, to = strings.TrimSpace(from), strings.TrimSpace(to)
		switch {
		case strings.HasPrefix(from, "__"):
			special[from] = to
		case strings.HasPrefix(from, "_"):
		default:
			if err := cmp.Or(CheckName(from), CheckName(to)); err != nil {
				return c, fmt.Errorf("in %q: %w", arg, err)
			}
			remaps = append(remaps, [2]string{from, to})
		}
	}
	var err error
	if c.Name, err = fullName(cmp.Or(special["__ns"], getenv("ROS_NAMESPACE")), cmp.Or(special["__name"], name)); err != nil {
		return c, err
	}
	for _, remap := range remaps {
		c.remaps[c.absolute(remap[0])] = c.absolute(remap[1])
	}
	if c.Master, err = masterAddress(cmp.Or(special["__master"], getenv("ROS_MASTER_URI"), defaultMaster)); err != nil {
		return c, err
	}
	c.Host = cmp.Or(special["__hostname"], special["__ip"], getenv("ROS_HOSTNAME"), getenv("ROS_IP"))
	if c.Host == "" {
		c.Host, err = os.Hostname()
	}
	if err == nil && !hostName.MatchString(c.Host) {
		err = fmt.Errorf("%q is not a host's name or address; see ROS_IP and ROS_HOSTNAME", c.Host)
	}
	return c, err
}

func fullName(namespace, name string) (string, error) {
	if !baseName.MatchString(name) {
		return "", fmt.Errorf("%q is not a node's name: that is a letter, then letters, digits and _; a namespace goes in __ns", name)
	}
	full := path.Join("/", namespace, name)
	if CheckName(full) != nil {
		return "", fmt.Errorf("%q is not a ROS namespace, such as /robot1", namespace)
	}
	return full, nil
}

func masterAddress(uri string) (string, error) {
	parsed, err := url.Parse(strings.TrimSpace(uri))
	if err != nil || parsed.Scheme != "http" || parsed.Hostname() == "" {
		return "", fmt.Errorf("ROS_MASTER_URI is %q, and should be like %s", uri, defaultMaster)
	}
	return net.JoinHostPort(parsed.Hostname(), cmp.Or(parsed.Port(), "11311")), nil
}

// Resolve returns the full name that a name stands for, after remapping.
func (c Config) Resolve(name string) string {
	name = c.absolute(name)
	return cmp.Or(c.remaps[name], name)
}

func (c Config) absolute(name string) string {
	switch {
	case strings.HasPrefix(name, "/"):
		return path.Clean(name)
	case strings.HasPrefix(name, "~"):
		return path.Join(c.Name, name[1:])
	}
	return path.Join(path.Dir(c.Name), name)
}

// bindHost is loopback for a node that is reached there, and otherwise every
// interface, as in roscpp and rospy: the host may be an address before a NAT.
func (c Config) bindHost() string {
	switch {
	case c.Host == "localhost":
		return "127.0.0.1"
	case net.ParseIP(c.Host).IsLoopback():
		return c.Host
	}
	return ""
}
