package web

import (
	"slices"

	"starhash/dissect"
)

// severities is ordered from the mildest.
var severities = []string{"hint", "warning", "error"}

// Graver gives the graver of two severities. Either may be empty.
func Graver(a, b string) string {
	if slices.Index(severities, a) < slices.Index(severities, b) {
		return b
	}
	return a
}

// Gravest gives the severity of the gravest finding, or "" if there is none.
func Gravest(findings []dissect.Finding) (severity string) {
	for _, f := range findings {
		severity = Graver(severity, f.Severity)
	}
	return severity
}

// Mark gives the symbol of a finding, which tells a hint from a fault without colour.
func Mark(severity string) string {
	if severity == "hint" {
		return "△"
	}
	return "▲"
}
