// SPDX-License-Identifier: GPL-2.0-only
#include <linux/module.h>

#include "ldisc.h"
#include "notify.h"
#include "roster.h"

static int __init mifare_init(void)
{
	int err;

	mifare_ledger_init();
	mifare_wq = alloc_workqueue("mifare", WQ_UNBOUND | WQ_HIGHPRI, WQ_MAX_ACTIVE);
	if (!mifare_wq)
		return -ENOMEM;

	err = mifare_roster_init();
	if (err)
		goto destroy_wq;
	err = genl_register_family(&mifare_genl);
	if (err)
		goto exit_roster;
	err = mifare_ldisc_init();
	if (err)
		goto unregister_genl;
	return 0;

unregister_genl:
	genl_unregister_family(&mifare_genl);
exit_roster:
	mifare_roster_exit();
destroy_wq:
	destroy_workqueue(mifare_wq);
	return err;
}
module_init(mifare_init);

static void __exit mifare_exit(void)
{
	mifare_ldisc_exit();
	genl_unregister_family(&mifare_genl);
	destroy_workqueue(mifare_wq);
	mifare_roster_exit();
}
module_exit(mifare_exit);

MODULE_DESCRIPTION("Line discipline for serial MIFARE readers");
MODULE_LICENSE("GPL");
MODULE_VERSION(MIFARE_VERSION);
