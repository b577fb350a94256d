//go:build !unix

package sheet

import "os"

// mapFile declines, so that the file is read instead.
func mapFile(*os.File, int) (data []byte, release func(), ok bool) { return nil, nil, false }
