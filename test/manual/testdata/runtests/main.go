// Runtests runs the tests of the agent in the files named. It builds much sooner than all of bdinode does.
package main

import (
	"fmt"
	"log"
	"os"

	"github.com/bdinode/bdinode/config"
	"github.com/bdinode/bdinode/internal/scenario"
)

func main() {
	loaded, diagnostics := config.Load(os.Args[1:], config.Options{})
	if err := diagnostics.Err(); err != nil {
		log.Fatal(err)
	}
	for _, test := range loaded.Tests {
		for _, policy := range scenario.Policies(test, loaded.Agent.Policy) {
			if failure := scenario.Run(loaded.Agent, test, policy, nil); failure != nil {
				log.Fatal(failure)
			}
			fmt.Println("passed under", policy)
		}
	}
}
