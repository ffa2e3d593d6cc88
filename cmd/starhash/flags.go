package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/spf13/cobra"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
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

// captureFlags are the flags of the commands that read a capture.
type captureFlags struct {
	filter   string
	decodeAs []string
	maxSize  size
}

// add also puts the description of FILE into the command's help.
func (f *captureFlags) add(command *cobra.Command) {
	command.Long = cmp.Or(command.Long, command.Short+".") + "\n\n" + filesHelp
	f.maxSize = capfile.DefaultMaxSize
	command.Flags().Var(&f.maxSize, "max-size", "most that is unpacked from archives and compressed files")
	decodeAsFlag(command, &f.decodeAs)
}

func (f *captureFlags) addWithFilter(command *cobra.Command) {
	f.add(command)
	command.Flags().StringVarP(&f.filter, "filter", "Y", "", "display filter, as in Wireshark, or a number or word to search for")
}

func decodeAsFlag(command *cobra.Command, rules *[]string) {
	command.Flags().StringArrayVarP(rules, "decode-as", "d", nil, "force a protocol, as in tcp.port==5001,ipa (repeatable)")
}

func (f *captureFlags) query() (dissect.Query, error) {
	query := dissect.Query{Options: dissect.Options{DecodeAs: f.decodeAs}}
	if err := query.Validate(); err != nil {
		return query, usageError{err}
	}
	var err error
	var fault *dissect.FilterError
	if query.Filter, err = dissect.ParseFilter(f.filter); errors.As(err, &fault) && len(f.filter) < 200 {
		err = fmt.Errorf("%w\n  %s\n  %s", err, render.Line(f.filter), underline(f.filter, fault))
	}
	return query, err
}

// underline marks the fault in a filter that is printed by render.Line, whose escapes are wider than their characters.
func underline(filter string, fault *dissect.FilterError) string {
	runes := []rune(filter)
	column := func(position int) int {
		return utf8.RuneCountInString(render.Line(string(runes[:min(position, len(runes))])))
	}
	start, end := column(fault.Position), column(fault.Position+fault.Length)
	return strings.Repeat(" ", start) + strings.Repeat("^", max(end-start, 1))
}
