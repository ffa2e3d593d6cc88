package filter

import (
	"strings"

	"starhash/internal/column"
)

// RequiredDigits gives digits that every match must contain in one of the fields that indexed accepts, or "".
// It knows comparisons of a field with digits, joined by "or", "and" and brackets. A search for a number is one such.
func (f *Filter) RequiredDigits(indexed func(name string) bool) string {
	return requiredDigits(f.Condition, indexed)
}

func requiredDigits(c *column.Condition, indexed func(string) bool) (digits string) {
	switch {
	case c.Operator == column.Or:
		for i, alternative := range c.Parts {
			switch own := requiredDigits(alternative, indexed); {
			case i == 0, strings.Contains(digits, own):
				digits = own
			case !strings.Contains(own, digits):
				return ""
			}
		}
	case c.Operator == column.And:
		for _, part := range c.Parts {
			if own := requiredDigits(part, indexed); len(own) > len(digits) {
				digits = own
			}
		}
	case len(c.Texts) != 1 || !indexed(c.Field):
	case (c.Operator == column.OneOf || c.Operator == column.Contains) && column.IsDigits(c.Texts[0]):
		return c.Texts[0]
	default:
		return c.Ending()
	}
	return digits
}
