package service

import (
	"strconv"
	"strings"
)

// Keys gives the sequence that is dialled for the request (TS 22.030 6.5.2, annex B), or nothing
// if there is none. Passwords are not part of a request, so their places stay empty.
func (r *Request) Keys() string {
	code := r.Code.Service().Keys
	if r.Procedure == ChangePassword { // 6.5.4
		return "**03" + strings.TrimRight("*"+code, "*") + "#"
	}
	basic, hasBasic := "", r.Basic.Present
	if hasBasic {
		basic = r.Basic.Value.Keys()
	}
	if code == "" || hasBasic && basic == "" {
		return ""
	}
	var information string
	switch {
	case r.Code.IsForwarding():
		// Some phones send the closing # as the number's last digit.
		information = "*" + strings.TrimSuffix(r.Number, "#") + "*" + basic + "*" + decimal(r.Delay)
	case r.Code.IsBarring():
		information = "**" + basic
	case r.Code == Precedence:
		// The level is the code's last digit. Levels A and B cannot be dialled.
		if r.Priority.Value < 0 || r.Priority.Value > lowestPriority {
			return ""
		}
		code += decimal(r.Priority)
	case r.Code == Multicall:
		information = "*" + decimal(r.Bearers)
	case r.Code == CallCompletion:
		information = "*" + decimal(r.Index)
	default:
		information = "*" + basic
	}
	return procedures[r.Procedure].prefix + code + strings.TrimRight(information, "*") + "#"
}

// decimal gives the digits of a number, or nothing if it is absent.
func decimal(n Optional[int]) string {
	if !n.Present {
		return ""
	}
	return strconv.Itoa(n.Value)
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
