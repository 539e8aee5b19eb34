import type { ComponentChild } from "preact";
import { useState } from "preact/hooks";
import { type Tea, teas } from "../teas";
import { Card } from "./Card";

export function Shop() {
  const [basket, setBasket] = useState<Tea[]>([]);
  const [receipt, setReceipt] = useState<ComponentChild>(null);

  async function checkOut() {
    // A lazy chunk: visitors who only browse never download it.
    const { Receipt } = await import("./Receipt");
    setReceipt(<Receipt basket={basket} />);
    setBasket([]);
  }

  return (
    <>
      <header>
        <h1>Leaf &amp; Kettle</h1>
        <button disabled={basket.length === 0} onClick={checkOut}>
          Check out ({basket.length})
        </button>
      </header>
      {receipt}
      <main>
        {teas.map((tea) => (
          <Card key={tea.name} tea={tea} onAdd={() => setBasket((earlier) => [...earlier, tea])} />
        ))}
      </main>
    </>
  );
}
