import { countBy, sumBy } from "lodash-es";
import { price } from "../money";
import type { Tea } from "../teas";

export function Receipt({ basket }: { basket: Tea[] }) {
  const lines = Object.entries(countBy(basket, (tea) => tea.name)).map(([name, count]) => `${count} × ${name}`);
  return (
    <p class="receipt" role="status">
      Thank you! {lines.join(", ")}: <strong>{price(sumBy(basket, (tea) => tea.cents))}</strong>
    </p>
  );
}
