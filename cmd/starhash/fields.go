package main

import (
	"bufio"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

func fieldsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "fields [PART]",
		Short:   "List the fields that filters and -e accept",
		Example: "  starhash fields ussd\n  starhash fields tx. --format json",
		Args:    cobra.MaximumNArgs(1),
	}
	format := choiceFlag(command, "format", "output", "text", "json")
	command.RunE = func(command *cobra.Command, args []string) error {
		part, out := strings.ToLower(strings.Join(args, "")), bufio.NewWriter(command.OutOrStdout())
		for _, f := range dissect.Fields() {
			switch {
			case !strings.Contains(strings.ToLower(f.Name), part):
			case format.value == "json":
				if err := render.JSONLines(out).Encode(f); err != nil {
					return err
				}
			default:
				fmt.Fprintf(out, "%s\t%s\t%s\n", f.Name, f.Type, f.Label)
			}
		}
		return out.Flush()
	}
	return command
}

func completeField(_ *cobra.Command, _ []string, typed string) (names []string, _ cobra.ShellCompDirective) {
	for _, f := range dissect.Fields() {
		if strings.HasPrefix(f.Name, typed) {
			names = append(names, f.Name)
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}
