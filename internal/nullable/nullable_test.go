package nullable

import (
	"encoding/json"
	"fmt"
	"math"
	"testing"
)

func TestWhatIsNotFiniteIsNull(t *testing.T) {
	text, err := json.Marshal([]any{Number(0.5), Number(math.NaN()), Numbers{0.1, math.Inf(-1), 5e-324}})
	if want := "[0.5,null,[0.1,null,5e-324]]"; string(text) != want {
		t.Errorf("got %s, %v; want %s", text, err, want)
	}
	var list Numbers
	if err := json.Unmarshal([]byte("[0.1, null, 0]"), &list); fmt.Sprint(list) != "[0.1 NaN 0]" {
		t.Errorf("got %v, %v", list, err)
	}
}
