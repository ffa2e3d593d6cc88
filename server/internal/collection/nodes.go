package collection

import (
	"net/http"

	"starhash/internal/report/nodes"
	"starhash/server/internal/httpx"
)

// NodeNames returns the names that people have given to nodes. They hold for all captures.
func (col *Collection) NodeNames() *nodes.Names { return col.store.NodeNames() }

// NameNodes adds or replaces names. An entry without a name removes its address.
func (col *Collection) NameNodes(entries ...nodes.Entry) error {
	defer col.indexes.ForgetResults()
	return col.store.ChangeNodeNames(func(names *nodes.Names) (*nodes.Names, error) {
		names, err := names.With(entries...)
		if err != nil {
			return nil, httpx.Errorf(http.StatusBadRequest, "%v", err)
		}
		return names, nil
	})
}
