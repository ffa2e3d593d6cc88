package main

import (
	"os"
	"regexp"
	"slices"
	"strings"
)

var (
	captureName = regexp.MustCompile(`(?i)\.(pcap|pcapng|cap|snoop|gz|xz|zst|bz2|zip|tar|tgz)$`)
	plainWord   = regexp.MustCompile(`^[\w./:=,+@%-]+$`)
)

// commandHint says which command was probably meant by arguments that name none, or gives "".
func commandHint(args []string) string {
	words := make([]string, len(args))
	for i, arg := range args {
		if words[i] = arg; !plainWord.MatchString(arg) {
			words[i] = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
	}
	line := strings.Join(words, " ")
	switch {
	case slices.ContainsFunc(args, func(arg string) bool { return arg == "-r" || arg == "-nr" || arg == "--read-file" }):
		return "The command that takes tshark's flags is frames:\n  starhash frames " + line + "\n"
	case len(args) > 0 && mayBeCapture(args[0]):
		return "Put a command before the file:\n" +
			"  starhash serve " + words[0] + "    opens it in your browser\n" +
			"  starhash transactions " + line + "    lists each request with its answer\n"
	}
	return ""
}

func mayBeCapture(name string) bool {
	info, err := os.Stat(name)
	return err == nil && !info.IsDir() || captureName.MatchString(name)
}
