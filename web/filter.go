package web

import (
	"fmt"
	"regexp"
	"strings"
	"time"
)

var looserThanAnd = regexp.MustCompile(`(?i)\|\||\^\^|\bx?or\b`)

// And joins display filters, any of which may be empty.
func And(filters ...string) string {
	var parts []string
	for _, filter := range filters {
		if looserThanAnd.MatchString(filter) {
			filter = "(" + filter + ")"
		}
		if filter != "" {
			parts = append(parts, filter)
		}
	}
	return strings.Join(parts, " && ")
}

// AtLeast returns the filter for answer times of d or more.
func AtLeast(d time.Duration) string {
	return fmt.Sprintf("flow.answer_time >= %d.%09d", d/time.Second, d%time.Second)
}
