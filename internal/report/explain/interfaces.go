package explain

import (
	"sync"

	"starhash/dissect"
)

// Interfaces is dissect.Interfaces, made once. The caller must not change the list.
var Interfaces = sync.OnceValue(dissect.Interfaces)

// InterfaceOf describes a value of Transaction.Interface.
func InterfaceOf(name string) dissect.Interface {
	for _, row := range Interfaces() {
		if row.Name == name {
			return row
		}
	}
	return dissect.Interface{Name: name, Label: name}
}
