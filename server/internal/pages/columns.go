package pages

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"starhash/dissect"
	"starhash/server/internal/collection"
	"starhash/web"
)

// requestedColumns returns the fields that the address asks for as columns, and a notice for each that cannot be shown.
func requestedColumns(r *http.Request, c collection.Capture) (fields []string, notices []web.Notice) {
	for _, name := range web.ColumnNames(r.URL.Query().Get("columns")) {
		if slices.Contains(fields, name) {
			continue
		}
		if len(fields)+len(notices) == web.MaxColumns {
			return fields, append(notices, web.Notice{Text: fmt.Sprintf("At most %d columns can be added; remove one first.", web.MaxColumns)})
		}
		_, err := c.Columns(name)
		if unknown, failed := errors.AsType[*dissect.FilterError](err); failed {
			notices = append(notices, web.Notice{Text: "A column is left out: " + strings.TrimSuffix(unknown.Message, ".")})
		} else {
			fields = append(fields, name)
		}
	}
	return fields, notices
}
