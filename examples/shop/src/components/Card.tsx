import cup from "../images/cup.svg";
import { price } from "../money";
import type { Tea } from "../teas";

export function Card({ tea, onAdd }: { tea: Tea; onAdd: () => void }) {
  return (
    <article class="card">
      <img src={cup} alt="" style={{ background: tea.colour }} />
      <h2>{tea.name}</h2>
      <p>{tea.taste ?? "New this season"}</p>
      <button onClick={onAdd}>Add for {price(tea.cents)}</button>
    </article>
  );
}
