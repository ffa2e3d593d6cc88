package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/report/render"
)

// choice is a flag that takes one of a few words.
type choice struct {
	value   string
	allowed []string
}

func (c *choice) String() string { return c.value }

func (c *choice) Type() string { return "name" }

func (c *choice) Set(value string) error {
	if !slices.Contains(c.allowed, value) {
		return fmt.Errorf("choose one of %s", strings.Join(c.allowed, ", "))
	}
	c.value = value
	return nil
}

// choiceFlag adds a flag whose default is the first word allowed.
func choiceFlag(command *cobra.Command, name, usage string, allowed ...string) *choice {
	c := &choice{allowed[0], allowed}
	command.Flags().Var(c, name, usage+": "+strings.Join(allowed, ", "))
	cobra.CheckErr(command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(allowed, cobra.ShellCompDirectiveNoFileComp)))
	return c
}

// queryFlags are those of the commands that read a capture.
type queryFlags struct {
	filter   string
	decodeAs []string
}

func (q *queryFlags) add(command *cobra.Command) {
	command.Flags().StringVarP(&q.filter, "filter", "Y", "", "display filter, as in Wireshark, or a number or word to search for")
	decodeAsFlag(command, &q.decodeAs)
}

func decodeAsFlag(command *cobra.Command, rules *[]string) {
	command.Flags().StringArrayVarP(rules, "decode-as", "d", nil, "force a protocol, as in tcp.port==5001,ipa (repeatable)")
}

func (q *queryFlags) query() (dissect.Query, error) {
	query := dissect.Query{Options: dissect.Options{DecodeAs: q.decodeAs}}
	if err := query.Validate(); err != nil {
		return query, usageError{err}
	}
	var err error
	var fault *dissect.FilterError
	if query.Filter, err = dissect.ParseFilter(q.filter); errors.As(err, &fault) && len(q.filter) < 200 {
		marker := strings.Repeat(" ", fault.Position) + strings.Repeat("^", max(fault.Length, 1))
		err = fmt.Errorf("%w\n  %s\n  %s", err, render.Line(q.filter), marker)
	}
	return query, err
}
