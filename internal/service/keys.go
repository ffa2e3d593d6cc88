package service

import "strings"

// Procedure is the prefix that TS 22.030 6.5.2 gives a control procedure.
type Procedure string

// The control procedures.
const (
	Register    Procedure = "**"
	Erase       Procedure = "##"
	Activate    Procedure = "*"
	Deactivate  Procedure = "#"
	Interrogate Procedure = "*#"
)

// Request holds the parts of a key sequence; those not given are empty.
type Request struct {
	Procedure            Procedure
	Code                 Code
	Number, Basic, Delay string
}

// Keys gives the sequence that is dialled for the request, or nothing if there
// is none. A barring password is not part of the request, so its place stays empty.
func (r Request) Keys() string {
	keys := r.Code.Service().Keys
	if keys == "" {
		return ""
	}
	// Some phones send the closing # as the number's last digit.
	parts := "*" + strings.TrimSuffix(r.Number, "#") + "*" + r.Basic + "*" + r.Delay
	if !r.Code.IsForwarding() && !r.Code.IsBarring() {
		parts = "*" + r.Basic
	}
	return string(r.Procedure) + keys + strings.TrimRight(parts, "*") + "#"
}

// PasswordKeys gives the sequence that changes a password (TS 22.030 6.5.4), without the passwords.
func PasswordKeys(code Code) string {
	return "**03" + strings.TrimRight("*"+code.Service().Keys, "*") + "#"
}

// CodeLength gives the length of the prefix and service code that begin a
// dialled string: 4 for "*101*1234#". A string without a prefix has none,
// unless it is a short string of one or two digits.
func CodeLength(dialled string) int {
	const longestPrefix, longestCode = 3, 4
	prefix := len(dialled) - len(strings.TrimLeft(dialled, "*#"))
	digits := len(dialled) - prefix - len(strings.TrimLeft(dialled[prefix:], "0123456789"))
	if prefix > longestPrefix || prefix == 0 && (len(dialled) > 2 || digits != len(dialled)) {
		return 0
	}
	if digits > longestCode {
		digits = 3
	}
	return prefix + digits
}

// Dialled reduces a dialled string to its service code: "*101#" for "*101*1234#".
func Dialled(dialled string) string {
	length := CodeLength(dialled)
	if length == 0 || length == len(dialled) {
		return dialled[:length]
	}
	return dialled[:length] + "#"
}
