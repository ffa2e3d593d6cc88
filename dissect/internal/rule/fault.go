package rule

import "starhash/dissect/internal/model"

// Fault is a broken rule and the bytes at fault.
type Fault struct {
	Rule *Rule
	// Spec, if set, is more exact than the rule's.
	Spec string
	Text string
	// Field is the filter name of the field at fault.
	Field string
	model.Place
}

// IsMalformed tells bytes that cannot be parsed from those that only break a rule.
func (f Fault) IsMalformed() bool { return f.Rule == Malformed }

// IsDamage tells a fault after which octets may have been taken for something that they are not.
func (f Fault) IsDamage() bool {
	return f.IsMalformed() || f.Rule == MistypedParameter || f.Rule == ValueOutOfRange
}
