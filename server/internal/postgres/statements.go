package postgres

import (
	"regexp"
	"strconv"
	"strings"
)

var parameter = regexp.MustCompile(`\?\d*`)

// Statement rewrites SQLite's parameters, ? and ?1, as PostgreSQL's.
func Statement(text string) string {
	count := 0
	return parameter.ReplaceAllStringFunc(text, func(found string) string {
		if count++; found == "?" {
			return "$" + strconv.Itoa(count)
		}
		return "$" + found[1:]
	})
}

// Arguments replaces in each text what PostgreSQL cannot hold: NUL, and bytes that are not UTF-8.
func Arguments(args []any) []any {
	clean := func(text string) string {
		return strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD")
	}
	for i, arg := range args {
		switch text := arg.(type) {
		case string:
			args[i] = clean(text)
		case *string:
			if text != nil {
				args[i] = clean(*text)
			}
		}
	}
	return args
}
