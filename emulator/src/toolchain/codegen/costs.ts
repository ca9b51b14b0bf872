/** Estimates what each virtual register gains from a machine register, and which one it would like. */
import { isVirtual } from '../ir/abi.ts';
import { constantCost } from '../ir/constants.ts';
import { type Instruction, type Invariant, type IrFunction, isInvariant, type Reg } from '../ir/ir.ts';
import { Usage } from '../ir/passes/usage.ts';

export interface Costs {
  /** Instructions saved, for each call of the function, by keeping it in a register. */
  readonly benefits: Float64Array;
  /** Constants and addresses, which can be made again wherever they are needed. */
  readonly recipes: Map<Reg, Invariant>;
  /** Those of them that do at least as well without a register. */
  readonly remade: Set<Reg>;
  /** The registers it is copied to or from. Sharing with one of them saves the copy. */
  readonly partners: Map<Reg, { register: Reg; weight: number }[]>;
}

function recipeCost(recipe: Invariant): number {
  if (recipe.op === 'constant') return constantCost(recipe.value);
  return recipe.op === 'symbol' ? 2 : 1;
}

/** A copy, and the base of a load or store, can stand in for the recipe's last instruction. */
function foldsInto(recipe: Invariant, user: Instruction, index: number): boolean {
  const isBase = (user.op === 'load' || user.op === 'store') && index === 0;
  return user.op === 'copy' || (isBase && recipe.op !== 'constant');
}

function findRecipes(code: IrFunction): Map<Reg, Invariant> {
  const usage = new Usage(code);
  const recipes = new Map<Reg, Invariant>();
  for (const block of code.blocks) {
    for (const instruction of block.instructions) {
      if (isInvariant(instruction) && usage.isTemporary(instruction.defs[0]))
        recipes.set(instruction.defs[0], instruction);
    }
  }
  return recipes;
}

export function estimateCosts(code: IrFunction): Costs {
  const recipes = findRecipes(code);
  const benefits = new Float64Array(code.registerCount);
  const needsRegister = new Set<Reg>();
  const partners: Costs['partners'] = new Map();
  const addPartner = (owner: Reg, register: Reg, weight: number): void => {
    if (!isVirtual(owner)) return;
    if (!partners.has(owner)) partners.set(owner, []);
    partners.get(owner)?.push({ register, weight });
  };

  for (const { instructions, weight } of code.blocks) {
    for (const instruction of instructions) {
      const { defs, uses } = instruction;
      for (const register of defs) {
        const recipe = recipes.get(register);
        benefits[register] += weight * (recipe ? -recipeCost(recipe) : 1);
      }
      for (const [index, register] of uses.entries()) {
        const recipe = recipes.get(register);
        const folds = recipe !== undefined && foldsInto(recipe, instruction, index);
        if (recipe && !folds) needsRegister.add(register);
        benefits[register] += weight * (recipe ? recipeCost(recipe) - Number(folds) : 1);
      }
      if (instruction.op === 'copy') {
        addPartner(defs[0], uses[0], weight);
        addPartner(uses[0], defs[0], weight);
      }
    }
  }
  const isRemade = (register: Reg): boolean =>
    needsRegister.has(register) ? benefits[register] < 0 : benefits[register] <= 0;
  return { benefits, recipes, remade: new Set([...recipes.keys()].filter(isRemade)), partners };
}
