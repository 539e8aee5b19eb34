export interface Tea {
  name: string;
  taste?: string;
  cents: number;
  colour: string;
}

export const teas: Tea[] = [
  { name: "Sencha", taste: "Grassy and bright", cents: 850, colour: "#cfe3b4" },
  { name: "Assam", taste: "Malty, for mornings", cents: 700, colour: "#e8c39e" },
  { name: "Oolong", taste: "Orchid and honey", cents: 1200, colour: "#f3dfa2" },
  { name: "Rooibos", taste: "Sweet, with no caffeine", cents: 600, colour: "#f0bfb0" },
  { name: "Silver Needle", cents: 1600, colour: "#dfe7e4" },
  { name: "Peppermint", taste: "Cool and clean", cents: 500, colour: "#b9e2d3" },
];
