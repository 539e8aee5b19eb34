// Checks a cache file, in a process that may die of it. Prints the damage, if any. Leaves a fresh copy of a sound one.
import { errorMessage } from "../system/files.ts";
import { Database } from "./database.ts";
import { writeFaultIn } from "./write-fault.ts";

const [file = "", copy] = process.argv.slice(2);
try {
  const database = new Database(file, { readOnly: true });
  database.verify();
  // Without room for a copy, the file serves as it is.
  if (copy !== undefined) await database.copyTo(copy).catch(() => Database.remove(copy));
  await database.close();
} catch (error) {
  if (writeFaultIn(error)) throw error;
  console.log(errorMessage(error));
}
