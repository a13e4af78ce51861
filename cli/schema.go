package cli

import (
	"github.com/spf13/cobra"

	"github.com/bdinode/bdinode/internal/schema"
)

func newSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of agent files, for editors",
		Long: `Print a JSON Schema that describes every key of an agent's files. An editor
finds it by this first line in a file:

  # yaml-language-server: $schema=bdinode.schema.json`,
		Example: "  bdinode schema > bdinode.schema.json",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := cmd.OutOrStdout().Write(schema.JSON())
			return err
		},
	}
}
