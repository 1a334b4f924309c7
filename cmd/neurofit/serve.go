package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"neurofit/cmd/neurofit/internal/page"
)

func init() { addCommand(newServeCommand) }

func newServeCommand() *cobra.Command {
	var port uint16
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Open a page that turns spike trains into populations",
		Long: `Serve a page that does what "neurofit population" does, with plots.

It listens on this computer's loopback address only, refuses other hosts and other
sites' pages, and needs no network. Stop it with Ctrl-C.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			err := page.Serve(cmd.Context(), port, func(address string) {
				fmt.Fprintf(cmd.OutOrStdout(), "Open %s in a browser. Ctrl-C stops the server.\n", address)
			})
			if err != nil {
				return fmt.Errorf("%w; choose another --port, or 0 for any free one", err)
			}
			return nil
		},
	}
	cmd.Flags().Uint16Var(&port, "port", 8421, "port on 127.0.0.1; 0 takes any free one")
	return cmd
}
