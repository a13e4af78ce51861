// Package roswire is how ROS 1 writes messages: their bytes, their checksums,
// and the types that are built in.
//
// It works from definitions and not through goroslib's reflection, whose
// checksum is wrong for byte[], char[] and some constants, and which cannot
// skip the fields that nobody reads.
package roswire

import (
	"crypto/md5"
	"encoding/hex"
	"strings"

	"github.com/bdinode/bdinode/internal/rosmsg"
)

// MD5 returns the checksum by which two nodes agree on a message type.
func MD5(m *rosmsg.Message) string { return checksums{}.of(m) }

// ServiceMD5 returns the checksum of a service type.
func ServiceMD5(s *rosmsg.Service) string {
	known := checksums{}
	return sum(known.text(s.Request) + known.text(s.Response))
}

type checksums map[*rosmsg.Message]string

func (known checksums) of(m *rosmsg.Message) string {
	if known[m] == "" {
		known[m] = sum(known.text(m))
	}
	return known[m]
}

func (known checksums) text(m *rosmsg.Message) string {
	return declarations(m, func(t rosmsg.Type) string {
		if t.Kind == rosmsg.Nested {
			return known.of(t.Message)
		}
		return t.String()
	})
}

func sum(text string) string {
	digest := md5.Sum([]byte(text))
	return hex.EncodeToString(digest[:])
}

func declarations(m *rosmsg.Message, typeText func(rosmsg.Type) string) string {
	var lines []string
	for _, c := range m.Constants {
		lines = append(lines, c.Type+" "+c.Name+"="+c.Value)
	}
	for _, field := range m.Fields {
		lines = append(lines, typeText(field.Type)+" "+field.Name)
	}
	return strings.Join(lines, "\n")
}

// Definition returns the text of m and of all that it contains, from which a
// tool such as rosbag can read its messages.
func Definition(m *rosmsg.Message) string {
	var text strings.Builder
	seen := map[*rosmsg.Message]bool{}
	var write func(*rosmsg.Message)
	write = func(m *rosmsg.Message) {
		text.WriteString(declarations(m, rosmsg.Type.String) + "\n")
		for _, field := range m.Fields {
			if inner := field.Type.Message; inner != nil && !seen[inner] {
				seen[inner] = true
				text.WriteString("\n" + strings.Repeat("=", 80) + "\nMSG: " + inner.Name + "\n")
				write(inner)
			}
		}
	}
	write(m)
	return text.String()
}
