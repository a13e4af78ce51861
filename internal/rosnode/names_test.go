package rosnode

import (
	"strings"
	"testing"
)

func configure(env map[string]string, args string) (Config, error) {
	return Configure("bdinode", strings.Fields(args), func(name string) string { return env[name] })
}

func TestNamesResolveAsInROS(t *testing.T) {
	for _, c := range []struct{ namespace, args, name, want string }{
		{"", "", "odom", "/odom"},
		{"robot1", "", "odom", "/robot1/odom"},
		{"/robot1/", "", "/odom", "/odom"},
		{"robot1", "__ns:=/a/b __name:=boss", "~state", "/a/b/boss/state"},
		{"robot1", "/robot1/odom:=pose", "odom", "/robot1/pose"},
		{"robot1", "odom:=/pose", "/robot1/odom", "/pose"},
		{"", "a:=b b:=c", "a", "/b"},
		{"", "~out:=out __log:=/tmp/x.log", "~/out", "/out"},
	} {
		config, err := configure(map[string]string{"ROS_NAMESPACE": c.namespace}, c.args)
		if got := config.Resolve(c.name); err != nil || got != c.want {
			t.Errorf("%+v: got %s, %v", c, got, err)
		}
	}
}

func TestAddressesComeFromArgumentsThenTheEnvironment(t *testing.T) {
	env := map[string]string{"ROS_MASTER_URI": "http://boss:1234/", "ROS_IP": "127.0.0.2", "ROS_HOSTNAME": "localhost"}
	if c, _ := configure(env, "_speed:=a:=b"); c.Master != "boss:1234" || c.Host != "localhost" || c.bindHost() != "127.0.0.1" || c.Private["speed"] != "a:=b" {
		t.Errorf("%+v", c)
	}
	if c, _ := configure(env, "__ip:=192.0.2.1 __master:=http://[::1]"); c.Master != "[::1]:11311" || c.Host != "192.0.2.1" || c.bindHost() != "" {
		t.Errorf("%+v", c)
	}
}

func TestBadArgumentsAreNamed(t *testing.T) {
	for arg, want := range map[string]string{
		"a:=":              `in "a:=": "" is not a ROS name`,
		"a-b:=c":           `"a-b" is not a ROS name`,
		"__name:=a/b":      "not a node's name",
		"__ns:=<a>":        "not a ROS namespace",
		"__master:=boss:1": "should be like http://localhost:11311",
		"__ip:=<x>":        "not a host's name",
	} {
		if _, err := configure(nil, arg); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", arg, err)
		}
	}
}
