// Command bdinode checks, tests and runs agents.
package main

import (
	"context"
	"os"

	"github.com/bdinode/bdinode/cli"
)

func main() {
	os.Exit(cli.Main(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}
